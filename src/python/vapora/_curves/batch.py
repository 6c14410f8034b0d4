"""Curves as the package itself handles them: always many, and with no warnings."""

import copy
from functools import cached_property

import numpy as np

from vapora import _core
from vapora._base.arrays import Floats, Ints, pick, thread_count
from vapora._base.notes import Notes
from vapora._base.units import ATMOSPHERE, GAS_CONSTANT
from vapora._curves import status
from vapora._curves.data import CurveData
from vapora._curves.evaluation import each, evaluate_pairs
from vapora._curves.intervals import half_width
from vapora._curves.properties import Property
from vapora._curves.solids import solidify


class CurveBatch:
    """Its functions take pairs: the curve `rows[k]` at the input `k`. What has no value is NaN."""

    def __init__(self, data: CurveData, threads: int = 1) -> None:
        self.compiled = data.compile(threads)
        self.ranges = self.compiled.ranges()
        falling = np.isnan(self.ranges["low"])
        data = data.refuse(Notes.where(falling, "the coefficients give no rising curve"))
        self.data = data.replace(caution=data.caution.only(~data.reason.present))

    def __len__(self) -> int:
        return len(self.data)

    def with_caution(self, caution: Notes) -> "CurveBatch":
        marked = copy.copy(self)
        marked.data = self.data.add_caution(caution.only(~self.data.reason.present))
        return marked

    def refusing(self, reason: Notes) -> "CurveBatch":
        """These reasons come before its own."""
        if not reason.present.any():
            return self
        return CurveBatch(self.data.replace(reason=reason.otherwise(self.data.reason)))

    def values_of(self, known: Property) -> Floats:
        return np.where(self.data.reason.present, np.nan, known.values)

    @property
    def molar_masses(self) -> Floats:
        return self.data.full(self.data.properties.molar_mass.values)

    @cached_property
    def boiling_points(self) -> Floats:
        tb = self.values_of(self.data.properties.tb)
        unknown = np.isnan(tb) & ~self.data.reason.present
        if not unknown.any():
            return tb
        at = np.where(unknown, ATMOSPHERE, np.nan)
        return np.where(unknown, each(self.compiled, _core.Quantity.temperature, at, 1), tb)

    def _pairs(
        self, quantity: _core.Quantity, rows: Ints, x: Floats, threads: int | None
    ) -> Floats:
        y = np.empty(len(x))
        evaluate_pairs(self.compiled, quantity, rows, x, y, thread_count(threads))
        return y

    def pressures(self, rows: Ints, t: Floats, threads: int | None = None) -> Floats:
        return self._pairs(_core.Quantity.pressure, rows, t, threads)

    def temperatures(self, rows: Ints, p: Floats, threads: int | None = None) -> Floats:
        return self._pairs(_core.Quantity.temperature, rows, p, threads)

    def enthalpies(self, rows: Ints, t: Floats, threads: int | None = None) -> Floats:
        return self._pairs(_core.Quantity.enthalpy, rows, t, threads)

    def dz(self, rows: Ints, t: Floats, threads: int | None = None) -> Floats | float:
        """The change in compressibility, which `enthalpies` takes to be 1."""
        form, known = self.data.compressibility, self.data.properties
        if not np.any(form.power):
            return 1.0
        pr = self.pressures(rows, t, threads) / pick(known.pc.values, rows)
        with np.errstate(all="ignore"):
            ratio = pr / (t / pick(known.tc.values, rows)) ** pick(form.tr_power, rows)
            return np.asarray((1 - ratio).clip(0) ** pick(form.power, rows))

    def interval(self, rows: Ints, t: Floats, level: float) -> tuple[Floats, Floats]:
        if not self.data.spread.is_known:
            raise ValueError(
                "these curves have no intervals, since nothing is known of their errors"
            )
        p = self.pressures(rows, t)
        with np.errstate(all="ignore"):
            width = half_width(self.data, rows, t, p, level)
            return p * np.exp(-width), p * np.exp(np.minimum(width, 700))

    def temperature_interval(
        self, rows: Ints, t: Floats, p: Floats, level: float
    ) -> tuple[Floats, Floats]:
        """Around each point (t, p): where the edges of the pressure's interval reach p."""
        ends, highest = [], self.ranges["high"][rows]
        for edge in (1, 0):
            end = t
            for _ in range(6):  # The interval's width changes slowly with the temperature.
                with np.errstate(all="ignore"):
                    target = p * self.pressures(rows, end) / self.interval(rows, end, level)[edge]
                found = self.temperatures(rows, target)
                end = np.where(np.isnan(found) & (target > p), highest, found)
            ends.append(end)
        return ends[0], ends[1]

    def assess(
        self, rows: Ints, x: Floats, given: status.Given, threads: int | None = None
    ) -> status.Assessed:
        """Finds the other coordinate of each point, and says whether it can be trusted."""
        if given == "temperature":
            t, p = x, self.pressures(rows, x, threads)
        else:
            t, p = self.temperatures(rows, x, threads), x
        with np.errstate(all="ignore"):
            return status.assess(self.data, self.ranges, rows, t, p, given)

    def solid(self, tm: Floats, hfus: Floats, dcp: Floats) -> "CurveBatch":
        tb = self.data.properties.tb.otherwise(Property.estimated(self.boiling_points))
        return CurveBatch(solidify(self.data.with_properties(tb=tb), self.ranges, tm, hfus, dcp))


def solubility_parameter(enthalpy: Floats, t: Floats, molar_volume: Floats) -> Floats:
    with np.errstate(all="ignore"):
        return np.sqrt((enthalpy - GAS_CONSTANT * t) / molar_volume)


def saturation_concentration(p: Floats, t: Floats, molar_mass: Floats) -> Floats:
    with np.errstate(all="ignore"):
        return 1e6 * molar_mass * p / (GAS_CONSTANT * t)
