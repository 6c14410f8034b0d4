"""Trains the network. Only this package needs PyTorch, which the extra `train` installs."""
