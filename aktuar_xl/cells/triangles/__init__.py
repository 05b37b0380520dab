"""Private. A range as a triangle: `layout` finds the amounts among the labels, and `reading` says what they mean."""
