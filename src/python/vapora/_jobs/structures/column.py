"""Gets each row's structure, from a column of structures or by looking up names."""

import re
from dataclasses import dataclass

import numpy as np
import polars as pl

from vapora._base.flags import Flag
from vapora._base.notes import Notes
from vapora._chem import lookup, names
from vapora._chem.lookup import Named
from vapora._chem.structures import as_batch, is_structure
from vapora._io.columns import Columns
from vapora._io.source import Rows
from vapora._jobs.structures.given import Structures
from vapora._jobs.structures.identity import disagreements


@dataclass(frozen=True)
class StructureColumn:
    structures: tuple[str, ...]  # A later column serves where an earlier one is blank.
    labels: tuple[str, ...]  # CAS numbers and names.

    @classmethod
    def find(cls, columns: Columns) -> "StructureColumn | None":
        first = columns.find_structures()
        if first is not None:
            structures = dict.fromkeys(filter(None, (first, columns.find_if_clear("inchi"))))
            labels = (columns.find_if_clear(role) for role in ("cas", "name"))
            return cls(tuple(structures), tuple(h for h in labels if h and h not in structures))
        named = tuple(header for role in ("cas", "name") if (header := columns.find(role)))
        header = None if named and columns.is_chosen("cas", "name") else columns.guess_structures()
        if header and header not in named:
            return cls((header,), named)
        named = named or tuple(filter(None, [columns.guess_names()]))
        return cls((), named) if named else None

    @property
    def headers(self) -> tuple[str, ...]:
        return self.structures + self.labels

    @property
    def are_names(self) -> bool:
        return not self.structures

    def read(self, rows: Rows, looks_up_blanks: bool = False) -> Structures:
        problems = (rows.problems or Notes.blank(len(rows))).flagged(Flag.INVALID_STRUCTURE)
        cautions, batch = Notes.blank(len(rows)), as_batch(self._written(rows.frame))[0]
        if self.labels and (self.are_names or looks_up_blanks):
            each = list(batch)
            blank = np.flatnonzero([not (one and str(one).strip()) for one in each])
            cells = rows.frame[blank].select(pl.col(h).cast(pl.String) for h in self.labels)
            found = [self._look_up(row) for row in cells.iter_rows()]
            for row, named in zip(blank.tolist(), found, strict=True):
                each[row] = named.smiles
            remarks = cautions.replace(blank, Notes.of([named.remark for named in found]))
            is_found, batch = np.array([one is not None for one in each], bool), tuple(each)
            problems = problems.otherwise(remarks.only(~is_found).flagged(Flag.INVALID_STRUCTURE))
            cautions = remarks.only(is_found)
        for header in self.labels if len(self.headers) > 1 else ():
            cautions = cautions.plus(disagreements(batch, rows.frame[header]))
        return Structures(batch, problems, cautions.flagged(Flag.DOUBTFUL_INPUT))

    def _written(self, frame: pl.DataFrame) -> pl.Series:
        if self.are_names:
            return pl.repeat(None, len(frame), dtype=pl.String, eager=True)
        column = frame[self.structures[0]]
        for header in self.structures[1:]:
            is_blank = column.cast(pl.String).str.strip_chars().fill_null("") == ""
            column = frame[header].cast(pl.String).zip_with(is_blank, column.cast(pl.String))
        return column

    def _look_up(self, cells: tuple[str | None, ...]) -> Named:
        """A sure answer outranks a doubtful one."""
        found = [self._named(text.strip()) for text in cells if text and text.strip()]
        return min(
            found, key=lambda named: (named.smiles is None, named.remark != ""), default=Named()
        )

    def _named(self, text: str) -> Named:
        if not is_structure(text):
            return lookup.find(text)
        if not re.fullmatch("[A-Z]{2,5}", text):
            return Named(text)
        if smiles := names.find(text):
            return Named(smiles)
        if re.fullmatch("C[CNO]*(C[FS]?)?", text):
            return Named(text)
        return Named(
            None,
            f"{text!r} may be an abbreviation or a SMILES; give the full name, or a smiles column",
        )
