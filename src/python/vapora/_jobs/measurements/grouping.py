"""Which points make up one curve."""

import functools
import re

import numpy as np
import polars as pl
from numpy.typing import NDArray

from vapora._base.arrays import Bools, Floats, Ints
from vapora._base.errors import StructureError
from vapora._base.measurements import Measurements
from vapora._chem.isomers import compound_of
from vapora._chem.structures import Batch, identify, screen

Index = NDArray[np.int64]


def numbered(*keys: pl.Series) -> Index:
    """A number for each combination, in the order of first appearance."""
    frame = pl.DataFrame({str(place): key for place, key in enumerate(keys)})
    first = frame.with_row_index().select(pl.col("index").first().over(frame.columns))
    return np.unique(first.to_series().to_numpy(), return_inverse=True)[1].astype(np.int64)


def compound_keys(identifiers: pl.DataFrame, structures: Batch | None) -> pl.Series:
    """By structure where there is one, and otherwise by CAS number or name."""
    keys = (
        identifiers.select(pl.coalesce(*reversed(identifiers.columns), pl.lit("")))
        .to_series()
        .str.to_lowercase()
    )
    if structures is None:
        return keys
    spellings = tuple(dict.fromkeys(structures))
    compounds, index = identify(spellings, 1)
    readable = ~screen(compounds, [], 1).reason.present
    own = {
        s: f"{i} {_isomer(str(s))}"
        for s, i in zip(spellings, index.tolist(), strict=True)
        if readable[i]
    }
    return pl.Series([own.get(structure) for structure in structures], dtype=pl.String).fill_null(
        keys
    )


@functools.lru_cache(maxsize=1 << 14)
def _isomer(structure: str) -> str:
    """What the core's identity leaves out: stereochemistry and isotopes."""
    if not re.search(r"/[bti]" if structure.startswith("InChI=") else r"[@/\\]|\[\d", structure):
        return ""
    try:
        compound = compound_of(structure)
    except StructureError:
        return structure
    return compound.smiles if re.search(r"[@/\\]|\[\d", compound.smiles) else ""


def _squares(t: Floats, log_p: Floats, degree: int) -> float:
    x = t.mean() / t - 1
    design = np.vander(x, degree + 1)
    return float(np.sum((design @ np.linalg.lstsq(design, log_p)[0] - log_p) ** 2))


def _lie_apart(t: Floats, log_p: Floats, parts: Ints) -> bool:
    """Whether a curve for each part fits far better than one for all."""
    each = [(t[own], log_p[own]) for own in (parts == part for part in np.unique(parts))]
    apart = sum(_squares(x, y, min(len(x) - 1, 2)) for x, y in each)
    freedom = sum(max(len(x) - 3, 0) for x, _ in each)
    together = _squares(t, log_p, 2) / max(len(t) - 3, 1)
    return together > max(9 * apart / max(freedom, 1), 0.01**2)


def told_apart(points: Measurements, labels: pl.Series, are_named: bool) -> tuple[Bools, Bools]:
    """For each group: whether the labels divide it into series, and whether those stay apart.

    They do if they lie apart, or if no name says that they are one compound and each makes a curve.
    """
    parts = numbered(pl.Series(points.index), labels)
    valid = np.flatnonzero(points.is_valid)
    counts = np.bincount(parts[valid], minlength=parts.max() + 1)
    owners = points.index[np.unique(parts, return_index=True)[1]]
    series = np.bincount(owners, counts >= 2, points.size)
    # A remark on a row or two, with the rest blank, divides nothing.
    is_divided = (series >= 2) & (points.sums(labels.is_null().to_numpy() & points.is_valid) == 0)

    is_short = np.bincount(owners, (counts > 0) & (counts < 3), points.size) > 0
    differ = is_divided & ~is_short & (not are_named)
    ordered = valid[np.argsort(points.index[valid], kind="stable")]
    bounds = np.searchsorted(points.index[ordered], np.arange(points.size + 1))
    for group in np.flatnonzero(is_divided & ~differ).tolist():
        own = ordered[bounds[group] : bounds[group + 1]]
        differ[group] = _lie_apart(points.t[own], np.log(points.p[own]), parts[own])
    return is_divided, differ
