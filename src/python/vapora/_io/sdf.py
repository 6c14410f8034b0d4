"""SD files: a row for each record, with its name, its structure as SMILES, and its data fields."""

import itertools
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
_CHUNK_BYTES = 1 << 22


def read_sdf(file: File) -> Source:
    # Records differ in their fields, so a first pass collects the columns.
    chunks = _chunks_of(file)
    parts = _in_parts(chunks(), _core.list_sdf_fields, file.name)
    fields = list(dict.fromkeys(name for part in parts for name in part["fields"]))
    *named, name_column, smiles_column = unique_names([*fields, "name", "smiles"])

    def batches() -> Iterator[Rows]:
        done = 0
        for part in _in_parts(chunks(), _core.read_sdf, file.name):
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


def _chunks_of(file: File) -> Callable[[], Iterator[bytes]]:
    """From the start, as UTF-8. Plain ASCII needs no decoding, which is slow."""

    def as_it_is() -> Iterator[bytes]:
        file.stream.seek(0)
        return iter(lambda: file.stream.read(_CHUNK_BYTES), b"")

    def is_plain(chunk: bytes) -> bool:
        return chunk.isascii() and not any(mark in chunk for mark in (b"\r", b"\0", b"\x1a"))

    if not file.options.encoding and all(map(is_plain, as_it_is())):
        return as_it_is
    file.stream.seek(0)
    lines = Lines(file)

    def decoded() -> Iterator[bytes]:
        lines.rewind()
        return (text.encode(errors="replace") for text in iter(lines.read_text, ""))

    return decoded


def _in_parts(
    chunks: Iterator[bytes], read: Callable[[bytes, bool], dict[str, Any]], name: str
) -> Iterator[dict[str, Any]]:
    """What the core leaves of one part of the text starts the next."""
    left, done = b"", 0
    for chunk, following in itertools.pairwise(itertools.chain(chunks, [b""])):
        text = left + chunk
        part = read(text, not following)
        yield part
        left, done = text[part["consumed"] :], done + part["consumed"]
        if len(left) > MOST_RECORD_BYTES:
            raise ValueError(
                f"{name} has a record of more than {MOST_RECORD_BYTES >> 20} MB, from byte {done:,}"
            )
