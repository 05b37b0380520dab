"""Private. A whole book in one call: a table is cut into segments, and triangles of one shape are worked as a batch."""
