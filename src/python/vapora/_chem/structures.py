"""Takes structures in any form to the core, by way of RDKit where its reader declines them."""

import re
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vapora import _core
from vapora._base.arrays import Floats
from vapora._base.errors import StructureError
from vapora._base.notes import Notes
from vapora._chem import mols, names, rdkit_route

Batch = tuple[object, ...]
_LIKE_A_NAME = re.compile(r"[adeg-mqrt-z][a-z]{2}|^\s*\d+-\d\d-\d\s*$")


def as_batch(structures: Any) -> tuple[Batch, bool]:
    """The structures in order, and whether it was one on its own rather than a sequence."""
    if isinstance(structures, Set | Mapping):
        raise TypeError(f"structures need an order: give a list, not a {type(structures).__name__}")
    if len(getattr(structures, "shape", ())) > 1:
        raise ValueError(f"structures have shape {structures.shape}; give a single column")
    for converter in ("to_pylist", "to_list", "tolist"):  # Arrow; polars and pandas; NumPy
        if hasattr(structures, converter):
            structures = getattr(structures, converter)()
            break
    is_sequence = isinstance(structures, Iterable) or hasattr(structures, "__getitem__")
    if isinstance(structures, str | bytes | bytearray) or not is_sequence:
        return (structures,), True
    return tuple(structures), False


@dataclass(frozen=True)
class Output:
    """What one model makes of a batch. Its refusals include the reader's."""

    values: Floats
    reason: Notes
    caution: Notes


@dataclass(frozen=True)
class Screening:
    descriptors: NDArray[Any]
    reason: Notes  # Why a structure is not one neutral molecule.
    outputs: Sequence[Output]

    @property
    def atoms(self) -> Floats:
        return self.descriptors["atoms"].copy()

    @property
    def carbons(self) -> Floats:
        return self.descriptors["carbons"].copy()

    @property
    def molar_mass(self) -> Floats:
        """In g/mol."""
        return self.descriptors["molar_mass"].copy()


def screen(
    batch: Batch,
    models: Sequence[_core.Model],
    threads: int,
    *,
    in_turn: bool = False,
    cautions: dict[str, str] | None = None,
) -> Screening:
    """Read each structure once, and run the models on it: all, or `in_turn` until one refuses.

    `cautions` is given a caution for each text that may have been misread.
    """
    written, remarks = mols.as_texts(batch), {} if cautions is None else cautions
    is_rewritten = (
        None
        if written is batch
        else np.array([a is not b for a, b in zip(written, batch, strict=True)])
    )

    def normalize(rows: list[int]) -> list[tuple[str, str]]:
        if is_rewritten is not None:
            is_rewritten[rows] = False
        return [_normalize(batch[row], remarks) for row in rows]

    found = _core.screen(
        structures=written, normalize=normalize, models=models, in_turn=in_turn, threads=threads
    )

    def notes(codes: NDArray[np.int32]) -> Notes:
        own = Notes(codes, found["messages"])
        return own if is_rewritten is None else mols.with_own_numbers(own, batch, is_rewritten)

    reason = notes(found["refusals"])
    outputs = [
        Output(
            output["values"], reason.otherwise(notes(output["refusals"])), notes(output["cautions"])
        )
        for output in found["outputs"]
    ]
    return Screening(found["descriptors"], reason, outputs)


def _normalize(structure: object, cautions: dict[str, str]) -> tuple[str, str]:
    """The normalised text, or a reason to refuse, or neither to let the reader's reason stand."""
    if isinstance(structure, str) and _is_invalid(structure):
        text, structure = structure, names.find(structure)
        if structure is None:
            is_a_name = _LIKE_A_NAME.search(text)
            return "", f"{why_invalid(text)}; and it {names.why_unknown(text)}" if is_a_name else ""
    try:
        mol = rdkit_route.to_mol(structure)
        if caution := rdkit_route.caution_about(mol):
            cautions[str(structure)] = caution
        return rdkit_route.normalized_text(mol) or " ", ""
    except StructureError as error:
        return "", str(error)


def why_invalid(text: str) -> str:
    reason = _core.read_molecule(text, _core.Dialect.user) if text.isascii() else None
    return reason if isinstance(reason, str) else "not a valid SMILES"


def _is_invalid(text: str) -> bool:
    return text.isascii() and "|" not in text and _core.is_invalid(text)


def is_structure(text: str) -> bool:
    return text.lstrip().startswith("InChI=") or _core.is_smiles(text.partition(" |")[0])


def identify(batch: Batch, threads: int) -> tuple[Batch, NDArray[np.int64]]:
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
    result = None
    if isinstance(structure, str) and structure.isascii() and "|" not in structure:
        structure = (_core.is_invalid(structure) and names.find(structure)) or structure
        result = _core.read_molecule(structure, _core.Dialect.user)
    if result is None:
        result = _core.read_molecule(rdkit_route.normalize(structure), _core.Dialect.normalized)
    if not isinstance(result, _core.Molecule):
        raise StructureError(result)
    return result
