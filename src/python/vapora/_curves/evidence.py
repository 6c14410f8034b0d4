"""What measurements add to a curve: a correction, a range, and an interval of their own."""

from dataclasses import dataclass, replace

import numpy as np

from vapora._base.arrays import Bools, Column


@dataclass(frozen=True)
class Correction:
    """exp(-s^2 / 2) (c0 + c1 s + ... + c5 s^5) is added to ln P; s = (ln T - center) per_width."""

    center: Column = 0.0
    per_width: Column = 0.0
    c0: Column = 0.0
    c1: Column = 0.0
    c2: Column = 0.0
    c3: Column = 0.0
    c4: Column = 0.0
    c5: Column = 0.0

    @property
    def polynomial(self) -> tuple[Column, ...]:
        return self.c0, self.c1, self.c2, self.c3, self.c4, self.c5


@dataclass(frozen=True)
class Band:
    """The scale of the error in ln P.

    It runs straight in 1 / T from the cold end through the middle to the warm end. Beyond an end,
    that end's growth times the distance in 1 / T is added in quadrature.
    """

    t_cold: Column = np.nan  # NaN where there is no band.
    t_warm: Column = np.nan
    cold: Column = np.nan
    middle: Column = np.nan
    warm: Column = np.nan
    cold_growth: Column = np.nan
    warm_growth: Column = np.nan

    @property
    def is_blank(self) -> bool:
        return not isinstance(self.t_cold, np.ndarray) and bool(np.isnan(self.t_cold))

    def widened(self, error: Column) -> "Band":
        cold, middle, warm = (np.hypot(x, error) for x in (self.cold, self.middle, self.warm))
        return Band(
            self.t_cold, self.t_warm, cold, middle, warm, self.cold_growth, self.warm_growth
        )

    def times(self, factor: float) -> "Band":
        errors = (self.cold, self.middle, self.warm, self.cold_growth, self.warm_growth)
        return Band(self.t_cold, self.t_warm, *(factor * error for error in errors))


@dataclass(frozen=True)
class Evidence:
    t_min: Column = np.nan  # Of the points, of either phase.
    t_max: Column = np.nan
    liquid: Band = Band()
    solid: Band = Band()  # Only where the solid was measured.
    # What the solid's points add to a known enthalpy of fusion, which holds at Tm alone. In J/mol.
    hfus_excess: Column = 0.0

    def widened(self, error: Column) -> "Evidence":
        return replace(self, liquid=self.liquid.widened(error), solid=self.solid.widened(error))

    @property
    def is_a_curve(self) -> Bools:
        """Whether the points span enough to tell the slope."""
        return np.asarray(np.subtract(self.t_max, self.t_min) > 10)
