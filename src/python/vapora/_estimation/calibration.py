"""The width of each method's intervals, from its errors on compounds that it was not fitted to.

training/intervals.py writes calibration.json, which has an entry for curves from structure alone,
and one for curves through a measurement. Those for a network of the liquid alone serve what the
first release stored, and never change.
"""

import functools
import json
from collections.abc import Mapping
from importlib import resources

from vapora import _core
from vapora._base.arrays import Floats
from vapora._curves.data import CurveData

Calibrations = tuple[_core.Calibration, _core.Calibration]  # Alone, and anchored.


def as_calibrations(entry: Mapping[str, Mapping[str, float]]) -> Calibrations:
    return _core.Calibration(entry["alone"]), _core.Calibration(entry["anchored"])


@functools.cache
def calibrations() -> dict[str, Calibrations]:
    entries = json.loads(resources.files(__package__).joinpath("calibration.json").read_bytes())
    return {name: as_calibrations(entry) for name, entry in entries.items()}


def calibrated(data: CurveData, own: Calibrations | None, measured: Floats | None) -> CurveData:
    """`measured` has the pressure that each curve passes through, or NaN."""
    return data if own is None else CurveData(data.table.with_calibration(*own, measured))
