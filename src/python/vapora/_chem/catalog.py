"""A list of compounds, in which the structures of a batch are found."""

import functools
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from vapora import _core
from vapora._base.arrays import Bools, Floats, Ints
from vapora._base.errors import StructureError
from vapora._base.notes import Notes
from vapora._chem import rdkit_route
from vapora._chem.isomers import compound_of
from vapora._chem.structures import Batch, Output, read_molecule, screen

_UNUSUAL = re.compile(r"\[(?![CNOcn][@H+-]|Si)")


@dataclass(frozen=True)
class Matches:
    """Each array has a value for each structure that was found."""

    rows: Ints
    entries: Ints
    is_isotopologue: Bools  # It has other isotopes than its entry.
    is_more_specific: Bools  # It picks a stereoisomer, and its entry does not,
    is_unlisted_isomer: Bools  # and that is none of the listed ones.

    def take(self, chosen: Bools) -> "Matches":
        return Matches(*(column[chosen] for column in vars(self).values()))


def for_the_core(smiles: str) -> str:
    """A spelling that the core's reader does not decline."""
    is_declined = _core.read_molecule(smiles, _core.Dialect.user) is None
    return rdkit_route.normalize(smiles) if is_declined else smiles


def _cause(reason: str) -> str:
    return re.sub(r"\d", "", reason)


class Catalog:
    """Of two entries that fit alike, the earlier is found."""

    def __init__(self, structures: Sequence[str], is_for_the_core: bool = False) -> None:
        self._structures = structures
        self.model = _core.Catalog(
            structures if is_for_the_core else list(map(for_the_core, structures))
        )
        # The core knows neither isotopes nor every element, so RDKit tells these few apart.
        unusual = [n for n, text in enumerate(structures) if "[" in text and _UNUSUAL.search(text)]
        verdicts = {n: _core.read_molecule(structures[n], _core.Dialect.user) for n in unusual}
        refused = {
            number: verdict for number, verdict in verdicts.items() if isinstance(verdict, str)
        }
        self._causes = set(map(_cause, refused.values()))
        self._isotopic = [
            number for number in unusual if rdkit_route.has_isotopes(structures[number])
        ]
        self._by_rdkit = [*refused, *self._isotopic]

    @functools.cached_property
    def _by_text(self) -> dict[str, int]:
        return {compound_of(self._structures[number]).smiles: number for number in self._by_rdkit}

    @functools.cached_property
    def _parents(self) -> Floats:
        """The entries that the core finds for those with isotopes."""
        isotopic = tuple(self._structures[number] for number in self._isotopic)
        return screen(isotopic, [self.model], 1).outputs[0].values[:, self.model.entry_column]

    def matches(self, batch: Batch, output: Output) -> Matches:
        """From what the core has made of the batch with `model`."""
        entries = output.values[:, self.model.entry_column].copy()
        for row in self._refused_like_an_entry(output.reason):
            entries[row] = self._exactly(batch[row])
        rows = np.flatnonzero(entries >= 0)
        found = entries[rows].astype(np.int64)
        flags = np.nan_to_num(output.values[rows, self.model.flags_column]).astype(np.int64)

        def has(flag: _core.Match) -> Bools:
            return np.asarray(flags & flag.value, bool)

        is_isotopologue = has(_core.Match.isotopologue) | np.isin(found, self._isotopic)
        has_own_entry = (
            is_isotopologue & np.isin(found, self._parents)
            if is_isotopologue.any()
            else is_isotopologue
        )
        for place in np.flatnonzero(has_own_entry).tolist():
            exact = self._exactly(batch[rows[place]])
            if exact >= 0:
                found[place], is_isotopologue[place] = exact, False
        return Matches(
            rows,
            found,
            is_isotopologue,
            has(_core.Match.more_specific),
            has(_core.Match.other_isomer),
        )

    def _refused_like_an_entry(self, reason: Notes) -> list[int]:
        codes = [
            code for code, text in enumerate(reason.texts) if text and _cause(text) in self._causes
        ]
        return np.flatnonzero(np.isin(reason.codes, codes)).tolist() if codes else []

    def _exactly(self, structure: object) -> int:
        try:
            return self._by_text.get(compound_of(structure).smiles, -1)
        except StructureError:
            return -1

    def similarities(self, structure: object) -> Floats:
        """To each entry, from 0 to 1."""
        return self.model.similarities(read_molecule(structure))
