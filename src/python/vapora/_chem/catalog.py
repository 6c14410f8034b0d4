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
from vapora._chem.structures import Batch, Output, read_molecule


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


def _normalized(text: str) -> str:
    """The shipped bank has these ready, so that it loads without RDKit."""
    return text if ":1]" in text else rdkit_route.normalize(text)


def _cause(reason: str) -> str:
    return re.sub(r"\d", "", reason)


class Catalog:
    """Of two entries that fit alike, the earlier is found."""

    def __init__(self, structures: Sequence[str]) -> None:
        self._structures = structures
        self.model = _core.Catalog()
        refused = self.model.add_all(structures, _normalized)
        # The core knows neither isotopes nor every element, so RDKit tells these few apart.
        self._causes = set(map(_cause, refused.values()))
        self._isotopic = [n for n, text in enumerate(structures) if rdkit_route.has_isotopes(text)]
        self._by_rdkit = [*refused, *self._isotopic]

    @functools.cached_property
    def _by_text(self) -> dict[str, int]:
        return {compound_of(self._structures[number]).smiles: number for number in self._by_rdkit}

    def matches(self, batch: Batch, output: Output) -> Matches:
        """From what the core has made of the batch with `model`."""
        entries = output.values[:, self.model.entry_column].copy()
        for row in self._refused_like_an_entry(output.reason):
            entries[row] = self._exactly(batch[row])
        rows = np.flatnonzero(entries >= 0)
        found = entries[rows].astype(np.int64)
        flags = np.nan_to_num(output.values[rows, self.model.flags_column]).astype(np.int64)

        def has(flag: _core.Match) -> Bools:
            return np.not_equal(flags & flag.value, 0)

        is_isotopologue = has(_core.Match.isotopologue) | np.isin(found, self._isotopic)
        for place in np.flatnonzero(is_isotopologue).tolist() if self._isotopic else ():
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
        return self.model.similarities(read_molecule(structure), len(self._structures))
