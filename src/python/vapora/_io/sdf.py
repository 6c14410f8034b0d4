"""SD files: a row for each record, with its name, its structure as SMILES, and its data fields."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import polars as pl

from vapora import _core
from vapora._base.errors import StructureError
from vapora._base.notes import Notes
from vapora._chem.molfiles import smiles_by_rdkit
from vapora._io.source import File, Rows, Source, unique_names
from vapora._io.text import Lines

MOST_RECORD_BYTES = 1 << 25


def read_sdf(file: File) -> Source:
    # Records differ in their fields, so a first pass collects the columns.
    lines = Lines(file)
    parts = _in_parts(lines, _core.list_sdf_fields, file.name)
    fields = list(dict.fromkeys(name for part in parts for name in part["fields"]))
    lines.rewind()
    *named, name_column, smiles_column = unique_names([*fields, "name", "smiles"])

    def batches() -> Iterator[Rows]:
        done = 0
        for part in _in_parts(lines, _core.read_sdf, file.name):
            smiles, size = part["smiles"], len(part["titles"])
            problems = [""] * size
            for row, molfile in part["declined"].items():
                try:
                    smiles[row] = smiles_by_rdkit(molfile)
                except StructureError as error:
                    smiles[row], problems[row] = "", str(error)
            columns = {name_column: part["titles"], smiles_column: smiles}
            columns |= {
                n: part["fields"].get(f, [None] * size) for n, f in zip(named, fields, strict=True)
            }
            frame = pl.DataFrame(columns, dict.fromkeys(columns, pl.String))
            if size:
                yield Rows(frame, np.arange(size) + done + 1, Notes.of(problems))
            done += size

    rest = batches()
    first = next(rest, None)
    if first is None:
        raise ValueError(f"{file.name} is empty")
    return Source(file.name, first, rest, {"smiles": smiles_column})


def _in_parts(
    lines: Lines, read: Callable[[bytes, bool], dict[str, Any]], name: str
) -> Iterator[dict[str, Any]]:
    """What the core leaves of one part of the text starts the next."""
    left = b""
    while True:
        text = left + lines.read_text().encode(errors="replace")
        part = read(text, lines.at_end)
        yield part
        if lines.at_end:
            return
        left = text[part["consumed"] :]
        if len(left) > MOST_RECORD_BYTES:
            raise ValueError(
                f"{name} has a record of more than {MOST_RECORD_BYTES >> 20} MB before line "
                f"{lines.count}"
            )
