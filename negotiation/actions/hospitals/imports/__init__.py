"""From an uploaded file to saved sums: holding it, reading it, confirming it, and forgetting it."""
