"""Structures that are typed, rather than read from a file."""

from pathlib import Path

import numpy as np
import polars as pl

from vapora._base.errors import StructureError, shorten
from vapora._chem import lookup
from vapora._chem.structures import is_structure, screen
from vapora._io.reading import format_of
from vapora._io.source import Rows, Source


def is_file(text: str) -> bool:
    """Whether an argument is meant as a file, which need not exist."""
    if text == "-" or format_of(text) is not None:
        return True
    try:
        return bool(text) and Path(text).exists() and not Path(text).is_dir()
    except (OSError, ValueError):  # Too long for a path, as a SMILES may be.
        return False


def to_structure(text: str) -> str:
    """A SMILES or InChI stands for itself. Other text is looked up as a name or CAS number."""
    if is_structure(text) or not text.strip():
        return text
    invalid = f"{shorten(text)}: {screen((text,), [], 1).reason.text(0)}"
    if smiles := lookup.find(text):
        return smiles
    raise StructureError(f"{invalid}; nor is it a name or CAS number that chemicals knows")


def typed_source(texts: list[str]) -> Source:
    if len(texts) == 1:
        to_structure(texts[0])  # Its error says more than a failed row would.
    role = "smiles" if all(is_structure(text) or not text.strip() for text in texts) else "name"
    column = pl.Series(role, [text.encode(errors="replace").decode() for text in texts])
    return Source(
        "the arguments", Rows(column.to_frame(), np.arange(len(texts)) + 1), iter(()), {role: role}
    )
