"""The structures of a job: typed, or in the columns of a table."""
