"""From structures to curves, by any method."""
