"""The user's own points, and which rows of a table they belong to."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from vapora._base.arrays import Floats, Ints
from vapora._base.notes import Notes
from vapora._chem.catalog import Catalog
from vapora._chem.structures import Batch, screen
from vapora._fitting.banks import group_compounds

if TYPE_CHECKING:
    from vapora._jobs.measurements import Measurements

_catalog = functools.lru_cache(maxsize=1)(Catalog)


@dataclass(frozen=True)
class OwnPoints:
    label: str  # Every source starts with it.
    compounds: tuple[str, ...]  # Empty, if the points are of whatever structure is asked for.
    index: Ints  # Ascending.
    t: Floats
    p: Floats
    phases: Notes
    sources: Notes

    @classmethod
    def typed(cls, points: Sequence[tuple[float, float]]) -> "OwnPoints":
        size, label, (t, p) = len(points), "the given points", np.transpose(points)
        return cls(
            label,
            (),
            np.zeros(size, np.int64),
            t,
            p,
            Notes.blank(size),
            Notes.everywhere(size, label),
        )

    @classmethod
    def of(cls, data: "Measurements", path: str) -> tuple["OwnPoints", Notes]:
        """Also returns why a point cannot be used."""
        label, unused = Path(path).name, data.unusable
        index: Ints = np.zeros(len(data.points), np.int64)
        compounds: tuple[str, ...] = ()
        if data.structures is not None:
            found, index, refused = group_compounds(data.structures)
            compounds, unused = tuple(each.smiles for each in found), unused.otherwise(refused)
        rows = np.flatnonzero(~unused.present)
        if rows.size == 0:
            raise ValueError(f"no point can be used; {data.places[0]}: {unused.text(0)}")
        rows = rows[np.argsort(index[rows], kind="stable")]
        sources = data.source_notes.map(f"{label}: ".__add__).otherwise(
            Notes.everywhere(len(index), label)
        )
        t, p = data.points.t[rows], data.points.p[rows]
        return cls(
            label, compounds, index[rows], t, p, data.phases.take(rows), sources.take(rows)
        ), unused

    def for_batch(self, batch: Batch, threads: int) -> tuple[Any, ...]:
        """As the `points` of `predict`."""
        rows: Ints = np.arange(len(batch))
        compounds = np.zeros_like(rows)
        if self.compounds:
            catalog = _catalog(self.compounds)
            matches = catalog.matches(batch, screen(batch, [catalog.model], threads).outputs[0])
            matches = matches.take(~matches.is_isotopologue)
            rows, compounds = matches.rows, matches.entries
        firsts = np.searchsorted(self.index, compounds)
        counts = np.searchsorted(self.index, compounds, side="right") - firsts
        own = np.repeat(firsts - (np.cumsum(counts) - counts), counts) + np.arange(counts.sum())
        return (
            self.t[own],
            self.p[own],
            np.repeat(rows, counts),
            self.phases.take(own),
            self.sources.take(own),
        )
