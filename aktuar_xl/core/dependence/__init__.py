"""Private. Copulas, and the Value-at-Risk of a sum whose dependence is known in full, in part or not at all."""
