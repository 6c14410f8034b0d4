"""The equations that several methods share, with what goes into each."""

import math
from collections.abc import Mapping

from numpy.typing import ArrayLike

from vapora._base.arrays import Column, Floats
from vapora._base.flags import Flag
from vapora._base.notes import Notes
from vapora._base.units import ATMOSPHERE, GAS_CONSTANT
from vapora._chem.structures import Screening
from vapora._curves.data import CurveData
from vapora._curves.properties import Property
from vapora._curves.terms import Validated

LN10: float = math.log(10)
LOG_ATMOSPHERE: float = math.log(ATMOSPHERE)
LOWEST_PRESSURE = 1e-3  # Pa. The data that the methods are scored on end here.
# Trouton's rule gives 88 J/(mol K). Acids that pair up in the vapour, and polyols, mark the ends.
_PLAUSIBLE_ENTROPY = (70.0, 170.0)


def curve_data(
    equation: str,
    screening: Screening,
    parameters: Mapping[str, ArrayLike],
    *,
    t_branch: Column,
    validated: tuple[Column, Column],
    pressures: tuple[float, float] = (LOWEST_PRESSURE, math.inf),
    own_groups: bool = True,
) -> CurveData:
    """Curves with the remarks of the screening's first model, if that is the method's own."""
    size = len(screening.atoms)
    return CurveData.of(
        size,
        equation,
        parameters,
        reason=screening.outputs[0].reason if own_groups else screening.reason,
        caution=screening.outputs[0].caution if own_groups else Notes.blank(size),
        t_branch=t_branch,
        molar_mass=Property.given(screening.molar_mass),
        validated=Validated(*validated, *pressures),
    )


def through_boiling_point(
    screening: Screening, tb: Floats, b: Floats, c: Floats, d: Floats | float, highest: float
) -> CurveData:
    """ln(P / atm) = b (T - tb) / (T - c) + d ln(T / tb), validated up to `highest` times tb."""
    entropy = GAS_CONSTANT * (b * tb / (tb - c) + d)
    implausible = (entropy < _PLAUSIBLE_ENTROPY[0]) | (entropy > _PLAUSIBLE_ENTROPY[1])
    data = curve_data(
        "moller",
        screening,
        {"tb": tb, "B": b, "D": d, "C": c},
        t_branch=tb,
        validated=(0, highest * tb),
    )
    slope = Notes.where(
        implausible, "the groups add up to an implausible slope", Flag.IMPLAUSIBLE_CURVE
    )
    return data.replace(caution=slope.before(data.caution)) if slope.any() else data


def organic_only(data: CurveData, screening: Screening, title: str) -> CurveData:
    return data.refuse(
        Notes.where(
            screening.carbons == 0, f"{title} covers organic compounds only", Flag.OUT_OF_SCOPE
        )
    )
