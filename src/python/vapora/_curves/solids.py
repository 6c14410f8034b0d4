"""From the pressure of the subcooled liquid to that of the solid: Moller (2007), section 2.4.

    ln(Ps / Pl) = -(Hfus / R) (1/T - 1/Tm) + (dCp / R) (Tm/T - 1 - ln(Tm/T))

dCp is the liquid's heat capacity less the solid's.
"""

from dataclasses import replace

import numpy as np

from vapora._base.arrays import Floats
from vapora._base.notes import Notes
from vapora._base.units import GAS_CONSTANT
from vapora._curves.data import CurveData, Phase, Shift
from vapora._curves.evaluation import Ranges
from vapora._curves.evidence import Band
from vapora._curves.properties import Property

WALDEN_ENTROPY = 56.5  # Of fusion, in J/(mol K).


def fusion_shift(tm: Floats, hfus: Floats, dcp: Floats | float = 0.0) -> Shift:
    h, c = hfus / GAS_CONSTANT, dcp / GAS_CONSTANT
    return Shift(h / tm - c * (1 + np.log(tm)), c * tm - h, c)


def solidify(data: CurveData, ranges: Ranges, tm: Floats, hfus: Floats, dcp: Floats) -> CurveData:
    low, high = ranges["low"], ranges["high"]
    for wrong, reason in (
        (data.full(data.phase) != Phase.LIQUID, "the curve is already that of a solid"),
        (np.isnan(tm), "the melting point is missing"),
        (~((tm > low) & (tm <= high)), "the melting point is outside the liquid curve's range"),
        ((hfus <= 0) | np.isinf(hfus), "hfus must be a finite number above zero"),
        (np.isinf(dcp), "dcp must be finite"),
    ):
        data = data.refuse(Notes.where(wrong, reason))
    unknown = np.isnan(hfus)
    enthalpy = Property.given(hfus).otherwise(Property.estimated(WALDEN_ENTROPY * tm))
    hfus = data.full(enthalpy.values)
    with np.errstate(all="ignore"):
        shift = fusion_shift(tm, hfus, np.nan_to_num(dcp))
    data = data.add_caution(Notes.where(unknown, "the enthalpy of fusion is from Walden's rule"))
    return data.with_properties(tm=Property.given(tm), hfus=enthalpy).replace(
        shift=data.shift + shift,
        phase=Phase.SOLID,
        t_max=tm,
        t_branch=tm,
        measured=replace(data.measured, solid=Band()),
        spread_source=replace(
            data.spread, fusion=np.where(unknown, 0.25, 0.1) * hfus / GAS_CONSTANT
        ),
    )
