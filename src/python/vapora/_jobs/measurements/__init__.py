"""Files of measured points, for the jobs that fit, draw or bank them."""
