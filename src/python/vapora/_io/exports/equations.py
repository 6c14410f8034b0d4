"""Another program's equation, fitted to curves. Each gives its numbers and its deviation."""

import math

import numpy as np

from vapora._base.arrays import Floats
from vapora._base.units import ATMOSPHERE
from vapora._curves.batch import CurveBatch
from vapora._fitting.derived import convert_quietly

Numbers = dict[str, Floats]
_CHECKED_AT = 201  # Temperatures, which lie between those of the fit too.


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


def dippr101(curves: CurveBatch, low: Floats, high: Floats) -> tuple[Numbers, Floats]:
    k, deviation = _extended_antoine(curves, low, high, (2, 1, 6))
    return {**k, "Tmin": low, "Tmax": high}, deviation


def plxant(curves: CurveBatch, low: Floats, high: Floats) -> tuple[Numbers, Floats]:
    """ln P = C1 + C2 / (T + C3) + C4 T + C5 ln T + C6 T^C7, from C8 to C9."""
    k, deviation = _extended_antoine(curves, low, high, (2, 1, 6))
    zero = np.zeros(len(curves))
    elements = (k["A"], k["B"], zero, zero, k["C"], k["D"], k["E"], low, high)
    return {f"C{place}": values for place, values in enumerate(elements, 1)}, deviation


def camp(curves: CurveBatch, low: Floats, high: Floats) -> tuple[Numbers, Floats]:
    """log10(P / atm) = B1 / T + B2 + B3 T + B4 ln T."""
    k, deviation = _extended_antoine(curves, low, high, (1,))
    terms = {"B1": k["B"], "B2": k["A"] - math.log(ATMOSPHERE), "B3": k["D"], "B4": k["C"]}
    return {name: values / math.log(10) for name, values in terms.items()}, deviation


def pycham(curves: CurveBatch, low: Floats, high: Floats) -> tuple[Numbers, Floats]:
    """One pressure for all temperatures: that in the middle of the range."""
    first, middle, last = (
        curves.pressures(np.arange(len(curves)), t) for t in (low, (low + high) / 2, high)
    )
    return {"volP": middle}, np.maximum(middle / first - 1, 1 - middle / last)
