"""Private. Cell values to core types and back, alike for every host."""
