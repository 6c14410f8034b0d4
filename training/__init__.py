"""The scripts that make every shipped value that is ours."""
