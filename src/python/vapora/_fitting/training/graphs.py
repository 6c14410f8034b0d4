"""Molecules as the network sees them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from vapora import _core
from vapora._base.arrays import Ints
from vapora._chem.structures import read_molecule

BOND_KINDS = len(_core.BOND_KINDS)
_FAMILIAR_FROM = 3  # Compounds.
_CARBON = 6


@dataclass(frozen=True)
class Graph:
    traits: NDArray[np.uint64]  # The bits that describe each atom.
    bonds: Ints  # Rows of the sending atom, the receiving atom and the kind, in each direction.
    environments: tuple[int, ...]
    elements: tuple[int, ...]

    @classmethod
    def of(cls, structure: object) -> "Graph":
        found = _core.graph_of(read_molecule(structure))
        return cls(
            np.array(found["traits"], "<u8"),
            np.array([found["senders"], found["receivers"], found["kinds"]], np.int64).T.copy(),
            tuple(found["environments"]),
            tuple(found["elements"]),
        )


@dataclass(frozen=True)
class Classes:
    """Atoms, grouped by how they look out to some number of bonds."""

    examples: Ints  # An atom of each class.
    of_atom: Ints

    @classmethod
    def by(cls, keys: NDArray[np.uint64]) -> "Classes":
        return cls(*np.unique(keys, return_index=True, return_inverse=True)[1:])


@dataclass(frozen=True)
class Batch:
    """Several molecules as one graph."""

    sizes: Ints
    traits: NDArray[np.uint64]
    bonds: Ints

    @classmethod
    def of(cls, graphs: Sequence[Graph]) -> "Batch":
        sizes = np.array([len(graph.traits) for graph in graphs])
        bonds = np.concatenate([graph.bonds for graph in graphs])
        first = np.repeat(np.cumsum(sizes) - sizes, [len(graph.bonds) for graph in graphs])
        bonds[:, :2] += first[:, None]
        return cls(sizes, np.concatenate([graph.traits for graph in graphs]), bonds)

    def one_hot_traits(self, atoms: Ints) -> NDArray[np.float32]:
        bits = np.unpackbits(self.traits[atoms].view(np.uint8), bitorder="little")
        return bits.reshape(-1, 64).astype(np.float32)

    def classes(self) -> Classes:
        return Classes.by(self.traits)

    def refine(self, classes: Classes) -> Classes:
        """Looks one bond further. A sum of random codes tells sets of neighbours apart."""
        codes = np.random.PCG64(0).random_raw((len(classes.examples), BOND_KINDS + 1))
        sender, receiver, kind = self.bonds.T
        keys = codes[classes.of_atom, BOND_KINDS]
        np.add.at(keys, receiver, codes[classes.of_atom[sender], kind])
        return Classes.by(keys)

    def bonds_to(self, classes: Classes) -> Ints:
        """The senders, receivers and kinds of the bonds that end in an example."""
        receiver = self.bonds[:, 1]
        return np.array(self.bonds[classes.examples[classes.of_atom[receiver]] == receiver].T)


def familiar_in(
    graphs: Sequence[Graph], least_for_groups: int = _FAMILIAR_FROM
) -> tuple[set[int], set[int]]:
    """The environments, and the elements, that occur in enough of the compounds to be learnt.

    An atom other than carbon makes a group, which may be asked to occur more often.
    """
    atoms = Counter(
        atom
        for graph in graphs
        for atom in set(zip(graph.environments, graph.elements, strict=True))
    )
    elements = Counter(element for graph in graphs for element in set(graph.elements))
    return (
        {
            environment
            for (environment, element), count in atoms.items()
            if count >= (_FAMILIAR_FROM if element == _CARBON else least_for_groups)
        },
        {element for element, count in elements.items() if count >= _FAMILIAR_FROM},
    )
