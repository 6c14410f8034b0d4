"""The weights of one or more message-passing networks."""

import functools
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vapora import _core
from vapora._base.arrays import Floats

WIDTH = _core.NETWORK_WIDTH
# They join the pooled atoms, as the last inputs of "hidden".
MOLECULE_INPUTS = ("log_atoms", "symmetry")
Member = dict[str, NDArray[np.float32]]


def shapes(layers: int, outputs: int, width: int = WIDTH) -> dict[str, tuple[int, ...]]:
    """Of a member's tensors. A matrix has a row for each input. The core runs one width only."""

    def linear(name: str, inputs: int, outputs: int) -> dict[str, tuple[int, ...]]:
        return {name: (inputs, outputs), f"{name} bias": (outputs,)}

    found: dict[str, tuple[int, ...]] = {"embedding": (len(_core.TRAITS), width)}
    for layer in range(layers):
        found |= linear(f"mix {layer}", width, 2 * width)
        found[f"bonds {layer}"] = (len(_core.BOND_KINDS), width)
        found |= linear(f"update {layer}", width, width)
    found |= linear("readout", width, width)
    found |= linear("hidden", 2 * width + len(MOLECULE_INPUTS), 2 * width)
    return found | linear("output", 2 * width, outputs) | linear("size", width, 1)


@dataclass(frozen=True, eq=False)
class Network:
    layers: int
    outputs: tuple[str, ...]  # The columns of the tensor "output".
    members: tuple[Member, ...]
    familiar: tuple[int, ...]  # The atom environments that training has seen enough of.
    elements: tuple[int, ...]

    def __reduce__(self) -> tuple[Any, tuple[Any, ...]]:
        return Network, (self.layers, self.outputs, self.members, self.familiar, self.elements)

    @functools.cached_property
    def model(self) -> _core.NetworkModel:
        return _core.NetworkModel(
            members=self.members,
            layers=self.layers,
            outputs=len(self.outputs),
            familiar=self.familiar,
            elements=self.elements,
        )

    def named(self, values: Floats) -> dict[str, Floats]:
        """The model's results, each with a row for each member and a column for each molecule."""
        members = range(len(self.members))
        columns = {
            name: [self.model.output_column(member, place) for member in members]
            for place, name in enumerate(self.outputs)
        }
        columns["size"] = [self.model.size_column(member) for member in members]
        return {name: values.T[chosen] for name, chosen in columns.items()}
