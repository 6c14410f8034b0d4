"""The weights of one or more message-passing networks."""

import functools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vapora import _core

Member = dict[str, NDArray[np.float32]]
# The constants of the intervals, for curves from structure "alone" and for "anchored" ones.
Intervals = Mapping[str, Mapping[str, float]]


class Ports(NamedTuple):
    """What a network sees and what it gives, in the order of its tensors' rows and columns."""

    atom: tuple[str, ...]
    bond: tuple[str, ...]
    molecule: tuple[str, ...]  # They join the pooled atoms, as the last inputs of "hidden".
    outputs: tuple[str, ...]


class Size(NamedTuple):
    layers: int
    width: int  # Of an atom's state.
    head: int  # Of the molecule's hidden layer.

    @classmethod
    def of(cls, member: Member) -> "Size":
        layers = sum(name.startswith("bonds") for name in member)
        return cls(layers, member["embedding"].shape[1], member["hidden"].shape[1])


def shapes(ports: Ports, size: Size) -> dict[str, tuple[int, ...]]:
    """Of a member's tensors. A matrix has a row for each input."""

    def linear(name: str, inputs: int, outputs: int) -> dict[str, tuple[int, ...]]:
        return {name: (inputs, outputs), f"{name} bias": (outputs,)}

    layers, width, head = size
    found: dict[str, tuple[int, ...]] = {"embedding": (len(ports.atom), width)}
    for layer in range(layers):
        found |= linear(f"mix {layer}", width, 2 * width)
        found[f"bonds {layer}"] = (len(ports.bond), width)
        found |= linear(f"update {layer}", width, width)
    found |= linear("readout", width, width)
    found |= linear("hidden", 2 * width + len(ports.molecule), head)
    return found | linear("output", head, len(ports.outputs)) | linear("size", width, 1)


@dataclass(frozen=True, eq=False)
class Network:
    ports: Ports
    members: tuple[Member, ...]  # All of one size.
    familiar: tuple[int, ...]  # The atom environments that training has seen enough of.
    elements: tuple[int, ...]
    intervals: Intervals | None = None  # Formats 1 to 3 do not hold them.

    def __reduce__(self) -> tuple[Any, tuple[Any, ...]]:
        return Network, (self.ports, self.members, self.familiar, self.elements, self.intervals)

    @property
    def is_of_the_liquid_alone(self) -> bool:
        return "tm" not in self.ports.outputs

    @functools.cached_property
    def signature(self) -> _core.Signature | None:
        own = self.intervals
        return None if own is None else _core.Signature("gnn", own["alone"], own["anchored"])

    @functools.cached_property
    def model(self) -> _core.NetworkModel:
        return _core.NetworkModel(
            members=self.members,
            **self.ports._asdict(),
            **Size.of(self.members[0])._asdict(),
            familiar=self.familiar,
            elements=self.elements,
        )
