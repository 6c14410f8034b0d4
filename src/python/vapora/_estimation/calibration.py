"""The width of each method's intervals, from its errors on compounds that it was not fitted to.

training/intervals.py writes calibration.json, which has an entry for curves from structure alone,
and one for curves through a measurement. A network holds its own. The entries for networks serve
those that were stored without any, in formats 1 to 3, and never change.
"""

import functools
import json
from importlib import resources

from vapora import _core
from vapora._parameters.network import Intervals
from vapora._parameters.parameters import Parameters


@functools.cache
def calibrations() -> dict[str, Intervals]:
    return dict(json.loads(resources.files(__package__).joinpath("calibration.json").read_bytes()))


def signature(method: str, parameters: Parameters) -> _core.Signature:
    """The name and the intervals that a method's curves get."""
    network = parameters.network
    return (network and network.signature) or _listed(method, parameters.variant)


@functools.cache
def _listed(method: str, variant: str) -> _core.Signature:
    entry = calibrations().get(f"{method} {variant}".strip(), {})
    return _core.Signature(method, entry.get("alone"), entry.get("anchored"))
