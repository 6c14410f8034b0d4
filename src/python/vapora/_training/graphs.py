"""Molecules as the network sees them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from vapora import _core
from vapora._structures import read_molecule

_FAMILIAR_FROM = 3  # Compounds.


@dataclass(frozen=True)
class Graph:
    traits: NDArray[np.float32]  # A row of 64 zeros and ones for each atom.
    bonds: NDArray[
        np.int64
    ]  # The sending atom, the receiving atom and the kind, in each direction.
    environments: frozenset[int]
    elements: tuple[int, ...]

    @classmethod
    def of(cls, structure: object) -> "Graph":
        atoms, bonds = _core.graph_of(read_molecule(structure))
        bits, environments, elements = zip(*atoms, strict=True)
        traits = np.unpackbits(np.array(bits, "<u8").view(np.uint8), bitorder="little").reshape(
            -1, 64
        )
        return cls(
            traits.astype(np.float32),
            np.array(bonds, np.int64).reshape(-1, 3),
            frozenset(environments),
            elements,
        )


def familiar_in(graphs: Sequence[Graph]) -> tuple[set[int], set[int]]:
    """The environments, and the elements, that occur in enough of the compounds to be learnt."""
    environments = Counter(e for graph in graphs for e in graph.environments)
    elements = Counter(e for graph in graphs for e in set(graph.elements))
    first, second = (
        {key for key, count in seen.items() if count >= _FAMILIAR_FROM}
        for seen in (environments, elements)
    )
    return first, second
