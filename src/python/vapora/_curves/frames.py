"""Curves as a table."""

import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from vapora._base.arrays import Floats, Ints
from vapora._base.forking import note_use_of_polars
from vapora._curves.batch import CurveBatch
from vapora._curves.status import stable_phases, status_of

POINTS_AT_ONCE = 1 << 15  # Which bounds the memory beside the result.


@dataclass(frozen=True)
class Labels:
    """What the caller knows the compounds by."""

    structures: Sequence[object] | None = None
    index: Any = None  # Of pandas.

    def take(self, rows: Ints) -> "Labels":
        own = self.structures
        return Labels(
            own and tuple(own[row] for row in rows.tolist()),
            None if self.index is None else self.index[rows],
        )

    def texts(self) -> list[str | None] | None:
        return None if self.structures is None else [_as_text(each) for each in self.structures]


def _as_text(structure: object) -> str | None:
    if isinstance(structure, str):
        return structure.encode(errors="replace").decode()
    chem = sys.modules.get("rdkit.Chem")
    return chem.MolToSmiles(structure) if chem and isinstance(structure, chem.Mol) else None


def index_of(structures: object) -> Any:
    pandas = sys.modules.get("pandas")
    return structures.index if pandas and isinstance(structures, pandas.Series) else None


def in_parts(rows: Ints, x: Floats) -> Iterator[tuple[slice, Ints, Floats]]:
    """Of two arrays of one shape, which may be broadcast, as if they were flat."""
    for first in range(0, max(x.size, 1), POINTS_AT_ONCE):
        part = slice(first, first + POINTS_AT_ONCE)
        yield part, rows.flat[part], x.flat[part].astype(np.float64, copy=False)


def to_frame(batch: CurveBatch, labels: Labels, rows: Ints, t: Floats | None, library: str) -> Any:
    if library not in ("polars", "pandas", "arrow"):
        raise ValueError(f"library must be polars, pandas or arrow, not {library!r}")
    note_use_of_polars("to_frame")
    import polars as pl

    data, texts = batch.data, labels.texts()
    structures = None if texts is None else pl.Series("smiles", texts, pl.String)
    parts = []
    for _, own, temperatures in in_parts(rows, np.zeros(rows.shape) if t is None else t):
        numbers: dict[str, Any] = {"compound": own}
        notes = {"method": data.method.take(own)}
        if t is None:
            notes["status"], notes["reason"] = status_of(
                data.reason.take(own), data.caution.take(own)
            )
        else:
            _, p, notes["status"], notes["reason"] = batch.assess(own, temperatures, "temperature")
            numbers |= {"temperature_K": temperatures, "pressure_Pa": p}
            notes["phase"] = stable_phases(data, own, temperatures)
        notes["source"] = data.source.take(own)
        columns = [each.to_series(name) for name, each in notes.items()]
        columns += [] if structures is None else [structures.gather(own)]
        parts.append(
            pl.DataFrame({**numbers, "tb_K": batch.boiling_points[own]}).with_columns(columns)
        )
    frame = pl.concat(parts, rechunk=False)
    if library != "pandas":
        return frame if library == "polars" else frame.to_arrow()
    table = frame.to_pandas()
    return table if labels.index is None else table.set_axis(labels.index[rows.ravel()])
