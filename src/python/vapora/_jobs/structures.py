"""Gets each row's structure, from a column of structures or by looking up names."""

from dataclasses import dataclass

import polars as pl

from vapora._base.errors import shorten
from vapora._base.notes import Notes
from vapora._chem import lookup
from vapora._chem.structures import Batch, is_structure
from vapora._io.columns import Columns
from vapora._io.source import Rows


@dataclass(frozen=True)
class Structures:
    batch: Batch
    problems: Notes


@dataclass(frozen=True)
class StructureColumn:
    headers: tuple[str, ...]  # With names, a later column is tried where an earlier one fails.
    are_names: bool

    @classmethod
    def find(cls, columns: Columns) -> "StructureColumn | None":
        if header := columns.find_structures():
            return cls((header,), False)
        names = tuple(header for role in ("cas", "name") if (header := columns.find(role)))
        header = None if names and columns.is_chosen("cas", "name") else columns.guess_structures()
        if header and header not in names:
            return cls((header,), False)
        return cls(names, True) if names else None

    def read(self, rows: Rows) -> Structures:
        problems = rows.problems or Notes.blank(len(rows))
        if not self.are_names:
            return Structures(tuple(rows.frame[self.headers[0]].to_list()), problems)

        cells = [
            [text.strip() for text in row if text and text.strip()]
            for row in rows.frame.select(pl.col(self.headers).cast(pl.String)).iter_rows()
        ]
        # Text that is a valid SMILES is a SMILES: CO is methanol.
        written = [texts[0] if texts and is_structure(texts[0]) else None for texts in cells]
        batch = tuple(
            smiles or next(filter(None, map(lookup.find, texts)), None)
            for smiles, texts in zip(written, cells, strict=True)
        )
        unknown = [
            f"{shorten(texts[0])!r} is no name or CAS number that chemicals knows"
            if texts and not found
            else ""
            for texts, found in zip(cells, batch, strict=True)
        ]
        return Structures(batch, problems.otherwise(Notes.of(unknown)))
