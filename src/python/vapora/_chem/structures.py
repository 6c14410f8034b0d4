"""Takes structures in any form to the core, by way of RDKit where its reader declines them."""

import functools
import re
import sys
from collections.abc import Iterable, Mapping, Sequence, Set
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vapora import _core
from vapora._base.arrays import Floats, Ints
from vapora._base.errors import Refusal, StructureError
from vapora._base.flags import Flag
from vapora._base.notes import Notes
from vapora._chem import mols, names, rdkit_route

Batch = tuple[object, ...] | _core.ArrowTexts
_LIKE_A_NAME = re.compile(r"[adeg-mqrt-z][a-z]{2}|^\s*\d+-\d\d-\d\s*$")


def as_batch(structures: Any) -> tuple[Batch, bool]:
    """The structures in order, and whether it was one on its own rather than a sequence."""
    if isinstance(structures, str):
        return (structures,), True
    if isinstance(structures, Set | Mapping):
        raise TypeError(f"structures need an order: give a list, not a {type(structures).__name__}")
    if len(getattr(structures, "shape", ())) > 1:
        raise ValueError(f"structures have shape {structures.shape}; give a single column")
    if (texts := _in_arrow(structures)) is not None:
        return texts, False
    for converter in ("to_pylist", "to_list", "tolist"):  # Arrow; polars and pandas; NumPy
        if hasattr(structures, converter):
            structures = getattr(structures, converter)()
            break
    is_sequence = isinstance(structures, Iterable) or hasattr(structures, "__getitem__")
    if isinstance(structures, str | bytes | bytearray) or not is_sequence:
        return (structures,), True
    return tuple(structures), False


def _in_arrow(column: Any) -> _core.ArrowTexts | None:
    """A column of text that is in Arrow's form already."""
    pandas, polars = sys.modules.get("pandas"), sys.modules.get("polars")
    if pandas and isinstance(column, pandas.Series | pandas.Index):
        column = column.array
    if pandas and isinstance(column, pandas.arrays.ArrowExtensionArray):
        column = column.__arrow_array__()
    if polars and isinstance(column, polars.Series) and column.dtype != polars.String:
        return None
    is_arrow = hasattr(column, "__arrow_c_stream__") or hasattr(column, "__arrow_c_array__")
    return _core.ArrowTexts.of(column) if is_arrow else None


def take_structures(batch: Batch, rows: Ints) -> Batch:
    if isinstance(batch, tuple):
        return tuple(batch[row] for row in rows.tolist())
    return batch.take(rows)


class Output(NamedTuple):
    """What one model makes of a batch. Its refusals include the reader's."""

    values: Floats
    reason: Notes
    caution: Notes


class Screening:
    """What the core has made of a batch. Its arrays are fetched when they are asked for."""

    def __init__(self, core: _core.Screening, models: int) -> None:
        self.core, self._models = core, models

    @property
    def atoms(self) -> Floats:
        """Heavy ones."""
        return self.core.atoms()

    @property
    def carbons(self) -> Floats:
        return self.core.carbons()

    @property
    def molar_mass(self) -> Floats:
        """In g/mol."""
        return self.core.molar_masses()

    @property
    def reason(self) -> Notes:
        """Why a structure is not one neutral molecule."""
        return Notes(self.core.reason())

    @functools.cached_property
    def outputs(self) -> list[Output]:
        each = map(self.core.output, range(self._models))
        return [Output(values, Notes(reason), Notes(caution)) for values, reason, caution in each]


class _Rewritten(NamedTuple):
    """Another text, or a reason to refuse, or neither to let the reader's reason stand."""

    text: str = ""
    dialect: _core.Dialect = _core.Dialect.normalized
    reason: str = ""
    flags: int = Flag.INVALID_STRUCTURE


def screen(
    batch: Batch,
    models: Sequence[_core.Model],
    threads: int,
    skip: _core.Skip = _core.Skip.never,
    cautions: dict[str, str] | None = None,
) -> Screening:
    """Read each structure once, and run the models on it in turn.

    `cautions` is given a caution for each text that may have been misread.
    """
    written = mols.as_texts(batch) if isinstance(batch, tuple) else batch
    remarks, normalized = {} if cautions is None else cautions, []

    def normalize(rows: list[int]) -> list[_Rewritten]:
        normalized.extend(rows)
        return [_normalize(batch[row], remarks) for row in rows]

    found = Screening(_core.screen(written, normalize, models, skip, (), threads), len(models))
    if written is batch:
        return found

    # A note numbers the atoms as a SMILES has them, so a Mol that has one is read once more.
    notes = [found.reason, *(own for output in found.outputs for own in output[1:])]
    is_noted = np.any([own.present for own in notes], axis=0)
    is_noted[normalized] = False
    rows = np.flatnonzero(is_noted & [a is not b for a, b in zip(written, batch, strict=True)])
    numbers = [mols.atom_numbers(batch[row]) for row in rows.tolist()]
    texts = take_structures(written, rows)
    again = _core.screen(
        texts, lambda own: [_Rewritten()] * len(own), models, skip, numbers, threads
    )
    found.core.put_notes(rows, again)
    return Screening(found.core, len(models))


def _normalize(structure: object, cautions: dict[str, str]) -> _Rewritten:
    if isinstance(structure, str) and _is_invalid(structure):
        text, smiles = structure, names.find(structure)
        if smiles is None:
            if not _LIKE_A_NAME.search(text):
                return _Rewritten()
            return _Rewritten(reason=f"{why_invalid(text)}; and it {names.why_unknown(text)}")
        if _core.is_smiles(structure := smiles):
            return _Rewritten(smiles, _core.Dialect.user)
    try:
        mol = rdkit_route.to_mol(structure)
        if caution := rdkit_route.caution_about(mol):
            cautions[str(structure)] = caution
        return _Rewritten(rdkit_route.normalized_text(mol) or " ")
    except Refusal as error:
        return _Rewritten(reason=str(error), flags=error.flag)
    except StructureError as error:
        return _Rewritten(reason=str(error))


def why_invalid(text: str) -> str:
    reason = _core.read_molecule(text, _core.Dialect.user) if text.isascii() else None
    return reason if isinstance(reason, str) else "not a valid SMILES"


def _is_invalid(text: str) -> bool:
    return text.isascii() and "|" not in text and _core.is_invalid(text)


def is_structure(text: str) -> bool:
    return text.lstrip().startswith("InChI=") or _core.is_smiles(text.partition(" |")[0])


def identify(batch: Batch, threads: int) -> tuple[tuple[object, ...], NDArray[np.int64]]:
    """The distinct compounds, however they are spelled, and which of them each structure is.

    Stereoisomers are one compound. Each structure that cannot be read stands for itself.
    """
    places: dict[object, int] = {}
    by_text = np.array(
        [places.setdefault(s if isinstance(s, str) else id(s), row) for row, s in enumerate(batch)],
        np.int64,
    )
    distinct = np.array(list(places.values()), np.int64)
    spellings = tuple(batch[row] for row in distinct.tolist())
    keys = screen(spellings, [_core.Identity()], threads).outputs[0].values[:, 0]
    _, first, inverse = np.unique(
        np.where(np.isnan(keys), -1.0 - distinct, keys), return_index=True, return_inverse=True
    )
    rows, index = np.unique(distinct[first][inverse], return_inverse=True)
    return tuple(batch[row] for row in rows.tolist()), index[np.searchsorted(distinct, by_text)]


def read_molecule(structure: object) -> _core.Molecule:
    """Raises StructureError, with the bare reason, for anything but one neutral molecule."""
    return read_structure(structure)[0]


def read_structure(structure: object) -> tuple[_core.Molecule, str]:
    """The same, with the text that the core has read."""
    result, text = None, ""
    if isinstance(structure, str) and structure.isascii() and "|" not in structure:
        structure = text = (_core.is_invalid(structure) and names.find(structure)) or structure
        result = _core.read_molecule(text, _core.Dialect.user)
    if result is None:
        text = rdkit_route.normalize(structure)
        result = _core.read_molecule(text, _core.Dialect.normalized)
    if not isinstance(result, _core.Molecule):
        raise StructureError(result)
    return result, text
