"""Private. Safety factors and premiums."""
