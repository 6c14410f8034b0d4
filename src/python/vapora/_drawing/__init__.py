"""The parts of the pictures. `vapora.plot` is their public face."""
