"""Private. Probability laws of claim sizes, claim counts and totals."""
