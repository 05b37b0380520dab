"""Private. The mathematics, on NumPy and SciPy. It knows nothing of cells or hosts."""
