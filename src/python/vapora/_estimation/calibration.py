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

Entry = Mapping[str, Mapping[str, float]]


@functools.cache
def calibrations() -> dict[str, Entry]:
    return dict(json.loads(resources.files(__package__).joinpath("calibration.json").read_bytes()))


@functools.cache
def signature(method: str, variant: str) -> _core.Signature:
    """The name and the intervals that a method's curves get."""
    entry = calibrations().get(f"{method} {variant}".strip(), {})
    return _core.Signature(method, entry.get("alone"), entry.get("anchored"))
