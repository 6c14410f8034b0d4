"""The width of each method's intervals, from its errors on compounds that it was not fitted to.

training/intervals.py writes calibration.json, which has an entry for curves from structure alone,
and one for curves through a measurement.
"""

import functools
import json
from collections.abc import Mapping
from importlib import resources

import numpy as np

from vapora._arrays import Floats
from vapora._curve_data import CurveData, Deferred, columns

FREEDOM = 3  # The errors of every method have tails this heavy.


@functools.cache
def _calibrations() -> dict[str, dict[str, dict[str, float]]]:
    return dict(json.loads(resources.files(__package__).joinpath("calibration.json").read_bytes()))


def spread_from(data: CurveData, k: Mapping[str, float], log_reference: Floats | float) -> Floats:
    """It widens with the molecule's mass, with a caution, and with the method's own doubt."""
    mass = np.maximum(data.or_unknown(data.molar_mass) / 100, 1)
    factor = np.exp(k["mass"] * np.log(mass) + k["caution"] * data.caution.present)
    if data.doubt is not None:
        factor *= np.hypot(1, k["doubt"] * data.doubt)
    return columns(len(data), k["floor"] * factor, k["growth"] * factor, log_reference, FREEDOM, 0)


def spread_of(data: CurveData, name: str, measured_pressure: Floats) -> Deferred | None:
    entry = _calibrations().get(name)
    if entry is None:
        return None

    @functools.cache
    def work_out() -> Floats:
        spread = spread_from(data, entry["alone"], entry["alone"]["log_reference"])
        anchored = ~np.isnan(measured_pressure)
        if anchored.any():
            log_pressure = np.log(measured_pressure)
            spread[anchored] = spread_from(data, entry["anchored"], log_pressure)[anchored]
        return spread

    return work_out
