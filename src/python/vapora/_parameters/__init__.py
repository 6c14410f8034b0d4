"""The numbers of the methods, and their stored forms."""
