"""Files as people save them. Only this package and the command line load polars."""
