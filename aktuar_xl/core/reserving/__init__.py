"""Private. Reserves from run-off triangles. Any leading axes of a triangle hold a batch, worked in one call."""
