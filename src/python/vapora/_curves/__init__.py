"""Curves, their equations, and the properties of their compounds."""
