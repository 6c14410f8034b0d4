"""Whole jobs from table to table, which the command line and Dask both run."""
