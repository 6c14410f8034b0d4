"""Correlations that start from descriptors rather than from a structure's groups."""

from vapora._estimation.qspr import liang, paul, saturation_temperature, vea1

__all__ = ["liang", "paul", "saturation_temperature", "vea1"]
