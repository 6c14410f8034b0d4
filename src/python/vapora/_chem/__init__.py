"""Structures, their names, and the route through RDKit."""
