"""What requests and answers hold. Shapes check types; the rules are the actions'."""
