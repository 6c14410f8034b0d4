"""From the pressure of the subcooled liquid to that of the solid: Moller (2007), section 2.4.

    ln(Ps / Pl) = -(Hfus / R) (1/T - 1/Tm) + (dCp / R) (Tm/T - 1 - ln(Tm/T))

dCp is the liquid's heat capacity less the solid's.
"""

import numpy as np

from vapora._arrays import Floats
from vapora._curve_data import CurveData, columns, resolved
from vapora._intervals import FUSION
from vapora._notes import Notes
from vapora._units import GAS_CONSTANT

WALDEN_ENTROPY = 56.5  # Of fusion, in J/(mol K).


def fusion_shift(tm: Floats, hfus: Floats, dcp: Floats | float = 0.0) -> Floats:
    """The equation above as a + b / T + c ln T."""
    h, c = hfus / GAS_CONSTANT, dcp / GAS_CONSTANT
    return columns(len(tm), h / tm - c * (1 + np.log(tm)), c * tm - h, c)


def solidify(data: CurveData, ranges: Floats, tm: Floats, hfus: Floats, dcp: Floats) -> CurveData:
    low, high = ranges.T
    for wrong, reason in (
        (data.or_unknown(data.tm) > 0, "the curve is already that of a solid"),
        (np.isnan(tm), "the melting point is missing"),
        (~((tm > low) & (tm <= high)), "the melting point is outside the liquid curve's range"),
        ((hfus <= 0) | np.isinf(hfus), "hfus must be a finite number above zero"),
        (np.isinf(dcp), "dcp must be finite"),
    ):
        data = data.refuse(Notes.where(wrong, reason))
    unknown = np.isnan(hfus)
    with np.errstate(all="ignore"):
        hfus = np.where(unknown, WALDEN_ENTROPY * tm, hfus)
        shift = fusion_shift(tm, hfus, np.nan_to_num(dcp))
    data = data.add_caution(Notes.where(unknown, "the enthalpy of fusion is from Walden's rule"))
    if (spread := resolved(data.spread)) is not None:
        spread = spread.copy()
        spread[:, FUSION] = np.where(unknown, 0.25, 0.1) * hfus / GAS_CONSTANT
        data = data.replace(spread=spread)
    return data.replace(
        shift=shift if data.shift is None else data.shift + shift, ceiling=tm, usual=tm, tm=tm
    )
