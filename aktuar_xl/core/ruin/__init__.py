"""Private. The probability that a surplus, fed by premiums and drained by Poisson claims, falls below zero."""
