"""Structures that are typed on the command line, rather than read from a file."""

from pathlib import Path

from vapora import _lookup
from vapora._errors import StructureError, shorten
from vapora._io.grid import is_structure
from vapora._io.reading import format_of
from vapora._structures import screen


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
    try:
        identity = _lookup.find_by_name(text)
    except ImportError as error:
        raise StructureError(f"{invalid}; if it is a name: {error}") from None
    if identity is None:
        raise StructureError(f"{invalid}; nor is it a name or CAS number that chemicals knows")
    return identity.smiles
