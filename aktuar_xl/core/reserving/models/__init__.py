"""Private. Distributions of the reserve: each model turns a triangle into draws of the reserve of every origin."""
