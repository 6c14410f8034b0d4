"""Accuracy and speed, as the manual reports them."""
