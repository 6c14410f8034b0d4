"""The width of each method's intervals, from its errors on compounds that it was not fitted to.

training/intervals.py writes calibration.json, which has an entry for curves from structure alone,
and one for curves through a measurement. Those for a network of the liquid alone serve what the
first release stored, and never change.
"""

import functools
import json
from collections.abc import Callable, Mapping
from importlib import resources
from typing import Any

import numpy as np

from vapora._base.arrays import Floats
from vapora._curves.data import CurveData, Spread
from vapora._curves.intervals import FREEDOM


@functools.cache
def calibrations() -> dict[str, dict[str, dict[str, float]]]:
    return dict(json.loads(resources.files(__package__).joinpath("calibration.json").read_bytes()))


def spread_from(data: CurveData, k: Mapping[str, Any], log_reference: Floats | float) -> Spread:
    """It widens with the molecule's mass, with a caution, and with the networks' disagreement."""
    mass = np.maximum(data.full(data.properties.molar_mass.values) / 100, 1)
    factor = np.exp(k["mass"] * np.log(mass) + np.where(data.caution.present, k["caution"], 0))
    factor *= np.hypot(1, k["ensemble_spread"] * data.ensemble_spread)
    return Spread(k["floor"] * factor, k["growth"] * factor, log_reference, FREEDOM)


def spread_of(
    data: CurveData, name: str, measured_pressure: Floats
) -> Spread | Callable[[], Spread]:
    entry = calibrations().get(name)
    if entry is None:
        return Spread()

    @functools.cache
    def work_out() -> Spread:
        alone, anchored = entry["alone"], ~np.isnan(measured_pressure)
        if not anchored.any():
            return spread_from(data, alone, alone["log_reference"])
        k = {key: np.where(anchored, entry["anchored"][key], alone[key]) for key in alone}
        return spread_from(
            data, k, np.where(anchored, np.log(measured_pressure), k["log_reference"])
        )

    return work_out
