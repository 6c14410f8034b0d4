"""Molecules as the network sees them."""

import functools
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from vapora import _core
from vapora._base.arrays import Ints
from vapora._chem.structures import read_structure

BOND_KINDS = len(_core.BOND_INPUTS)
_FAMILIAR_FROM = 3  # Compounds.
_CARBON = 6


@dataclass(frozen=True)
class Graph:
    atoms: NDArray[np.uint64]  # A row for each, with a bit for each of the core's ATOM_INPUTS.
    own: NDArray[np.float32]  # Its MOLECULE_INPUTS, but for those that follow from the classes.
    bonds: Ints  # Rows of the sending atom, the receiving atom and the kind, in each direction.
    environments: tuple[int, ...]
    elements: tuple[int, ...]

    @classmethod
    def of(cls, structure: object) -> "Graph":
        found = _core.graph_of(*read_structure(structure))
        return cls(
            np.array(found["atoms"], "<u8"),
            np.array(found["molecule"], np.float32),
            np.array([found["senders"], found["receivers"], found["kinds"]], np.int64).T.copy(),
            tuple(found["environments"]),
            tuple(found["elements"]),
        )


def _codes(count: int) -> NDArray[np.uint64]:
    return np.random.PCG64(0).random_raw(count)


@functools.cache
def _places(known: tuple[str, ...], names: tuple[str, ...]) -> list[int]:
    return [known.index(name) for name in names]


@dataclass(frozen=True)
class Classes:
    """Atoms, grouped by how they look out to some number of bonds."""

    examples: Ints  # An atom of each class.
    of_atom: Ints

    @classmethod
    def by(cls, keys: NDArray[np.uint64]) -> "Classes":
        return cls(*np.unique(keys, return_index=True, return_inverse=True)[1:])


@dataclass(frozen=True)
class GraphBatch:
    """Several molecules as one graph."""

    sizes: Ints
    atoms: NDArray[np.uint64]
    own: NDArray[np.float32]
    bonds: Ints

    @classmethod
    def of(cls, graphs: Sequence[Graph]) -> "GraphBatch":
        sizes = np.array([len(graph.atoms) for graph in graphs])
        bonds = np.concatenate([graph.bonds for graph in graphs])
        first = np.repeat(np.cumsum(sizes) - sizes, [len(graph.bonds) for graph in graphs])
        bonds[:, :2] += first[:, None]
        atoms = np.concatenate([graph.atoms for graph in graphs])
        return cls(sizes, atoms, np.array([graph.own for graph in graphs]), bonds)

    def first_classes(self, names: Sequence[str]) -> tuple[Classes, NDArray[np.float32]]:
        """By these inputs of the atoms, with a row of them for each class."""
        distinct = Classes.by(self.atoms @ _codes(2))
        bits = np.unpackbits(self.atoms[distinct.examples].view(np.uint8), 1, bitorder="little")
        seen = bits[:, _places(_core.ATOM_INPUTS, tuple(names))]
        merged = Classes.by(seen @ _codes(len(names)))
        classes = Classes(distinct.examples[merged.examples], merged.of_atom[distinct.of_atom])
        return classes, seen[merged.examples].astype(np.float32)

    def molecule_inputs(self, last: Classes, names: Sequence[str]) -> NDArray[np.float32]:
        count = len(self.sizes)
        keys = last.of_atom * count + np.repeat(np.arange(count), self.sizes)
        keys, members = np.unique(keys, return_counts=True)
        inputs = dict(zip(_core.MOLECULE_INPUTS, self.own.T, strict=True)) | {
            "symmetry": np.log(self.sizes / np.bincount(keys % count)),
            "unique_atoms": np.bincount(keys % count, members == 1) / self.sizes,
        }
        return np.column_stack([inputs[name] for name in names]).astype(np.float32)

    def refine(self, classes: Classes) -> Classes:
        """Looks one bond further. A sum of random codes tells sets of neighbours apart."""
        codes = _codes(len(classes.examples) * (BOND_KINDS + 1)).reshape(-1, BOND_KINDS + 1)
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
