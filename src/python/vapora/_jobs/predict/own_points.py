"""The user's own points, and which rows of a table they belong to.

They are in order of their compounds. If they have no structures, they are of whatever is asked for.
"""

import functools
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from vapora._base.arrays import Ints
from vapora._base.measurements import Measurements
from vapora._base.notes import Notes
from vapora._chem.catalog import Catalog
from vapora._chem.structures import Batch

_catalog = functools.lru_cache(maxsize=1)(Catalog)


def typed_points(t: Sequence[float], p: Sequence[float]) -> Measurements:
    sources = Notes.everywhere(len(t), "the given points")
    return Measurements(np.zeros(len(t), np.int64), 1, np.array(t), np.array(p), sources=sources)


def points_for(batch: Batch, own: Measurements, threads: int) -> Measurements:
    """With the rows of the batch for their compounds."""
    rows: Ints = np.arange(len(batch))
    compounds = np.zeros_like(rows)
    if own.structures:
        matches = _catalog(tuple(own.structures)).matches(batch, threads)
        is_itself = ~matches.is_isotopologue
        rows, compounds = matches.rows[is_itself], matches.entries[is_itself]
    firsts = np.searchsorted(own.index, compounds)
    counts = np.searchsorted(own.index, compounds, side="right") - firsts
    taken = np.repeat(firsts - (np.cumsum(counts) - counts), counts) + np.arange(counts.sum())
    return replace(own.take(taken), index=np.repeat(rows, counts), size=len(batch), structures=())
