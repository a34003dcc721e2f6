"""Where the year will end: monthly series in, each one's total and its range out."""
