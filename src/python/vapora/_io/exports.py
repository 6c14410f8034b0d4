"""Curves in the forms that other programs read. docs/exports.md cites the source of each form."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from vapora._base.arrays import Floats, per_compound
from vapora._base.errors import shorten, warn
from vapora._base.notes import Notes
from vapora._base.units import ATMOSPHERE
from vapora._curves.batch import CurveBatch
from vapora._curves.curves import Curves, ManyCurves, OneCurve, batch_of
from vapora._curves.status import status_of
from vapora._fitting.derived import convert_quietly

Numbers = dict[str, Floats]
_MOST_DEVIATION = 0.01
_CHECKED_AT = 201  # Temperatures, which lie between those of the fit too.


@dataclass(frozen=True)
class Exported:
    numbers: Numbers  # NaN for a curve that has failed.
    max_deviation: Floats
    status: Notes
    reason: Notes


def _extended_antoine(
    curves: CurveBatch, low: Floats, high: Floats, exponents: tuple[int, ...]
) -> tuple[Numbers, Floats]:
    """ln P = A + B / T + C ln T + D T^E, with the best of these exponents, and its deviation."""
    t = np.linspace(low, high, _CHECKED_AT, axis=1).ravel()
    rows = np.arange(len(curves)).repeat(_CHECKED_AT)
    wanted = curves.pressures(rows, t)
    best, least = dict.fromkeys("ABCDE", np.full(len(curves), np.nan)), np.full(len(curves), np.inf)
    # Over a few kelvin a straight line does as well, and four terms cannot be told apart.
    for fixed in [{"C": 0, "D": 0, "E": exponents[0]}, *({"E": e} for e in exponents)]:
        solution, fitted = convert_quietly(curves, "dippr101", low, high, fixed, None)
        deviation = (
            np.abs(fitted.pressures(rows, t) / wanted - 1).reshape(-1, _CHECKED_AT).max(axis=1)
        )
        is_better = (deviation < least) & (least > 1e-5)
        best = {
            name: np.where(is_better, solution.by_name[name], own) for name, own in best.items()
        }
        least = np.where(is_better, deviation, least)
    return best, np.where(np.isinf(least), np.nan, least)


def _dippr101(curves: CurveBatch, low: Floats, high: Floats) -> tuple[Numbers, Floats]:
    k, deviation = _extended_antoine(curves, low, high, (2, 1, 6))
    return {**k, "Tmin": low, "Tmax": high}, deviation


def _plxant(curves: CurveBatch, low: Floats, high: Floats) -> tuple[Numbers, Floats]:
    """ln P = C1 + C2 / (T + C3) + C4 T + C5 ln T + C6 T^C7, from C8 to C9."""
    k, deviation = _extended_antoine(curves, low, high, (2, 1, 6))
    zero = np.zeros(len(curves))
    elements = (k["A"], k["B"], zero, zero, k["C"], k["D"], k["E"], low, high)
    return {f"C{place}": values for place, values in enumerate(elements, 1)}, deviation


def _camp(curves: CurveBatch, low: Floats, high: Floats) -> tuple[Numbers, Floats]:
    """log10(P / atm) = B1 / T + B2 + B3 T + B4 ln T."""
    k, deviation = _extended_antoine(curves, low, high, (1,))
    terms = {"B1": k["B"], "B2": k["A"] - math.log(ATMOSPHERE), "B3": k["D"], "B4": k["C"]}
    return {name: values / math.log(10) for name, values in terms.items()}, deviation


def _pycham(curves: CurveBatch, low: Floats, high: Floats) -> tuple[Numbers, Floats]:
    """One pressure for all temperatures: that in the middle of the range."""
    first, middle, last = (
        curves.pressures(np.arange(len(curves)), t) for t in (low, (low + high) / 2, high)
    )
    return {"volP": middle}, np.maximum(middle / first - 1, 1 - middle / last)


TARGETS: dict[str, Callable[[CurveBatch, Floats, Floats], tuple[Numbers, Floats]]] = {
    "thermo": _dippr101,
    "aspen": _plxant,
    "dippr101": _dippr101,
    "camp": _camp,
    "pycham": _pycham,
}


def find_target(name: str) -> str:
    key = {"plxant": "aspen", "dwsim": "dippr101", "dippr": "dippr101", "biosteam": "thermo"}.get(
        name.lower(), name.lower()
    )
    if key not in TARGETS:
        raise ValueError(f"there is no export {shorten(name)!r}; choose from {', '.join(TARGETS)}")
    return key


def export_quietly(curves: CurveBatch, target: str, t_min: ArrayLike, t_max: ArrayLike) -> Exported:
    rows = np.arange(len(curves))
    low, high = per_compound(t_min, len(curves), "t_min"), per_compound(t_max, len(curves), "t_max")
    if not ((low > 0) & (low <= high)).all():
        raise ValueError("t_min must be above zero, and not above t_max")
    with np.errstate(all="ignore"):
        numbers, deviation = TARGETS[target](curves, low, high)

    failure, caution = Notes.blank(len(curves)), Notes.blank(len(curves))
    for t in (low, high):
        found = curves.assess(rows, t, "temperature")
        failure = failure.otherwise(found.reason.only(found.status.equals("failed")))
        caution = caution.otherwise(found.reason)
    failure = failure.otherwise(
        Notes.where(np.isnan(deviation), "the export's equation cannot follow the curve")
    )
    strays = Notes.about(
        deviation > _MOST_DEVIATION,
        (100 * deviation).round(1),
        "the export strays from the curve by up to {:g} %; narrow the range".format,
    )
    numbers = {name: np.where(failure.present, np.nan, values) for name, values in numbers.items()}
    return Exported(
        numbers,
        np.where(failure.present, np.nan, deviation),
        *status_of(failure, strays.plus(caution)),
    )


def thermo_keywords(numbers: dict[str, float], constants: dict[str, float]) -> dict[str, Any]:
    known = {name: value for name, value in constants.items() if not math.isnan(value)}
    return {"DIPPR101_parameters": {"vapora": numbers}, **known}


def thermo_constants(curves: CurveBatch) -> Numbers:
    known = curves.data.properties
    return {
        "Tb": curves.boiling_points,
        "Tc": curves.values_of(known.tc),
        "Pc": curves.values_of(known.pc),
    }


class Export(dict[str, Any]):
    """What the other program takes for one compound. It is empty if `status` is "failed"."""

    max_deviation: float
    """The greatest |P exported / P of the curve - 1| in the range."""
    status: str
    reason: str


@overload
def export(curves: OneCurve, target: str, t_min: ArrayLike, t_max: ArrayLike) -> Export: ...
@overload
def export(curves: ManyCurves, target: str, t_min: ArrayLike, t_max: ArrayLike) -> list[Export]: ...
def export(
    curves: Curves, target: str, t_min: ArrayLike, t_max: ArrayLike
) -> Export | list[Export]:
    """`curves` from `t_min` to `t_max` in K, for another program: a dict for each compound.

    `target` is "thermo", for the keywords of its VaporPressure, "aspen", "dippr101", "camp" or
    "pycham". Each dict has the attributes `max_deviation`, `status` and `reason`. One warning sums
    up those that fail, or stray from their curve by over 1 %.

    >>> ethanol = export(vapora.predict("ethanol"), "camp", 273.15, 323.15)
    >>> list(ethanol), ethanol.max_deviation < 0.001
    (['B1', 'B2', 'B3', 'B4'], True)
    """
    batch, key = batch_of(curves), find_target(target)
    found, constants = export_quietly(batch, key, t_min, t_max), thermo_constants(batch)
    failed = found.status.equals("failed")
    if curves.shape == () and failed[0]:
        raise ValueError(f"the curve cannot be exported: {found.reason.text(0)}")
    if (rows := np.flatnonzero(failed | (found.max_deviation > _MOST_DEVIATION))).size:
        warn(
            f"{rows.size} of {len(batch)} exports fail or stray. The first is at position "
            f"{rows[0]}: {found.reason.text(rows[0])}"
        )

    exports = []
    for row in range(len(batch)):
        numbers, own = (
            {name: float(x[row]) for name, x in each.items()} for each in (found.numbers, constants)
        )
        keywords = thermo_keywords(numbers, own) if key == "thermo" else numbers
        one = Export({} if failed[row] else keywords)
        one.max_deviation, one.status, one.reason = (
            float(found.max_deviation[row]),
            found.status.text(row),
            found.reason.text(row),
        )
        exports.append(one)
    return exports[0] if curves.shape == () else exports
