"""From measurements to curves, and to the parameters of whole methods."""
