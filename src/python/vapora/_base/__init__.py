"""Arrays, units, errors and atomic writes: what every layer uses."""
