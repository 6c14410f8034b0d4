"""A list of compounds, in which the structures of a batch are found."""

import functools
import re
from collections.abc import Sequence

from vapora import _core
from vapora._base.arrays import Floats
from vapora._base.errors import StructureError
from vapora._chem import rdkit_route
from vapora._chem.isomers import compound_of
from vapora._chem.structures import Batch, read_molecule, screen

_UNUSUAL = re.compile(r"\[(?![CNOcn][@H+-]|Si)")


def for_the_core(smiles: str) -> str:
    """A spelling that the core's reader does not decline."""
    is_declined = _core.read_molecule(smiles, _core.Dialect.user) is None
    return rdkit_route.normalize(smiles) if is_declined else smiles


class Catalog:
    """Of two entries that fit alike, the earlier is found."""

    def __init__(
        self, structures: Sequence[str], is_for_the_core: bool = False, curves: int = 0
    ) -> None:
        """The first entries have `curves`."""
        self._structures = structures
        self.model = _core.Catalog(
            structures if is_for_the_core else list(map(for_the_core, structures)), curves
        )

    @functools.cached_property
    def _by_text(self) -> dict[str, int]:
        """The core knows neither isotopes nor every element, so RDKit tells these few apart."""
        return {
            compound_of(text).smiles: number
            for number, text in enumerate(self._structures)
            if _UNUSUAL.search(text)
            and (
                rdkit_route.has_isotopes(text)
                or isinstance(_core.read_molecule(text, _core.Dialect.user), str)
            )
        }

    def matches(self, batch: Batch, threads: int) -> _core.Matches:
        found = screen(batch, [self.model], threads).core
        return _core.Matches(found, 0, functools.partial(self.exactly, batch))

    def exactly(self, batch: Batch, row: int) -> int:
        """The entry of a structure that the core cannot decide on, or -1."""
        try:
            return self._by_text.get(compound_of(batch[row]).smiles, -1)
        except StructureError:
            return -1

    def similarities(self, structure: object) -> Floats:
        """To each entry, from 0 to 1."""
        return self.model.similarities(read_molecule(structure))
