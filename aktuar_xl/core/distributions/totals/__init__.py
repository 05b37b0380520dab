"""Private. The total of a random number of claims, as one more distribution."""
