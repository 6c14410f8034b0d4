"""Correlations that start from descriptors rather than from a structure's groups."""

from vapora._estimation.qspr import acentric_factor, liang, paul, saturation_temperature, vea1

__all__ = ["acentric_factor", "liang", "paul", "saturation_temperature", "vea1"]
