"""The curve for a structure that leaves open which of several measured stereoisomers is meant."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from vapora._base.arrays import Floats, Ints
from vapora._base.flags import Flag
from vapora._base.groups import Groups
from vapora._base.notes import Notes
from vapora._chem.isomers import Compound
from vapora._curves.batch import CurveBatch
from vapora._curves.data import CurveData
from vapora._curves.evidence import Band
from vapora._curves.properties import UNKNOWN, Property
from vapora._curves.terms import Shift

_MUCH = 1.2  # Isomers whose pressures differ by this factor get a caution.
_UNLISTED = 0.08  # The scale of the error in ln P, where only one isomer was measured.


def stereoisomer_means(
    compounds: Sequence[Compound], data: CurveData
) -> tuple[list[str], Ints, CurveData]:
    """For each skeleton without a curve of its own: its SMILES, its best isomer, and its curve."""
    listed = {compound.smiles for compound in compounds}
    rows = np.array([i for i, c in enumerate(compounds) if c.skeleton not in listed], np.int64)
    skeletons, index = np.unique(
        np.array([compounds[row].skeleton for row in rows], object), return_inverse=True
    )
    isomers, curves = Groups(index, len(skeletons)), CurveBatch(data.take(rows))
    own, places = curves.data, np.arange(len(rows))
    by_range = np.lexsort((own.full(own.evidence.t_min - own.evidence.t_max), index))
    best = by_range[np.searchsorted(index[by_range], np.arange(isomers.size))]
    base = own.take(best)

    def compare(t: Floats) -> tuple[Floats, Floats]:
        """What takes the best isomer to the middle, and half of the span, in ln P."""
        log_p = np.log(curves.pressures(places, t[index], 1))
        low, high = isomers.extreme(np.fmin, log_p), isomers.extreme(np.fmax, log_p)
        return np.nan_to_num((low + high) / 2 - log_p[best]), np.nan_to_num((high - low) / 2)

    warm = curves.boiling_points[best]
    cold = 0.65 * warm
    (cold_step, cold_span), (warm_step, warm_span) = compare(cold), compare(warm)
    slope = (cold_step - warm_step) / (1 / cold - 1 / warm)
    several = isomers.counts() > 1

    def spanning(error: Floats | float, t: Floats | float) -> Floats:
        return np.asarray(
            np.where(several, error + compare(base.full(t))[1] / 2, np.hypot(error, _UNLISTED))
        )

    band, growth = base.evidence.liquid, np.abs(cold_span - warm_span) / (1 / cold - 1 / warm) / 2
    band = replace(
        band,
        cold=spanning(band.cold, band.t_cold),
        middle=spanning(band.middle, 2 / (1 / band.t_cold + 1 / band.t_warm)),
        warm=spanning(band.warm, band.t_warm),
        cold_growth=band.cold_growth + 2 * growth,
        warm_growth=band.warm_growth + 2 * growth,
    )
    ratio = np.exp(2 * np.maximum(cold_span, warm_span))
    differ = Notes.about(
        ratio > _MUCH,
        ratio.round(1),
        "its stereoisomers differ by a factor of up to {:g}, and this is their middle; say "
        "which is meant".format,
        Flag.STEREOISOMER,
    )
    named = [f"measured on {compounds[row].smiles}" for row in rows[best]]
    prefix = Notes.where(several, "the middle of its stereoisomers").otherwise(Notes.of(named))
    middle = _with_open_constants(base, own, isomers).replace(
        shift=base.shift + Shift(np.nan_to_num(warm_step - slope / warm), np.nan_to_num(slope)),
        evidence=replace(base.evidence, liquid=band, solid=Band()),
        caution=differ.plus(base.caution),
        source=prefix.plus(base.source),
    )
    return skeletons.tolist(), rows[best], middle


def _with_open_constants(base: CurveData, own: CurveData, isomers: Groups) -> CurveData:
    """Isomers melt far apart, so no one's melting point counts as measured for all."""
    melts = own.full(own.properties.tm.values)
    low, high = isomers.extreme(np.fmin, melts), isomers.extreme(np.fmax, melts)
    error = np.hypot(np.maximum(base.properties.tm.error, 0.03), np.log(high / low) / 4)
    return base.replace(tb=UNKNOWN, tm=Property.estimated((low + high) / 2, np.nan_to_num(error)))
