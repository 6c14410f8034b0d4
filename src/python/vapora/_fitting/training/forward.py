"""The network in PyTorch. src/cpp/network/kernels.cpp computes the same."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import torch
from torch.nn import functional

from vapora import _core
from vapora._base.arrays import Ints
from vapora._fitting.training.graphs import Graph, GraphBatch
from vapora._fitting.training.outputs import OUTPUTS
from vapora._parameters.network import Member, Ports, Size, shapes

Tensor = Any  # The type check runs without PyTorch.
Weights = dict[str, Tensor]
ALL_PORTS = Ports(_core.ATOM_INPUTS, _core.BOND_INPUTS, _core.MOLECULE_INPUTS, OUTPUTS)


def random_member(size: Size, generator: np.random.Generator) -> Member:
    def deviation(name: str, shape: tuple[int, ...]) -> float:
        if name.startswith(("embedding", "bonds")):
            return 0.35
        if name.endswith("bias"):
            return 0.0
        return (0.06 if name in ("output", "size") else 0.6) / math.sqrt(shape[0])

    return {
        name: generator.normal(0, deviation(name, shape), shape).astype(np.float32)
        for name, shape in shapes(ALL_PORTS, size).items()
    }


def to_tensors(member: Member) -> Weights:
    return {name: torch.tensor(array, requires_grad=True) for name, array in member.items()}


def to_arrays(weights: Weights) -> Member:
    return {name: tensor.detach().numpy() for name, tensor in weights.items()}


class Pass(NamedTuple):
    """For each molecule."""

    outputs: dict[str, Tensor]
    atoms: Tensor
    hidden: Tensor  # The last hidden layer.


def forward(weights: Weights, graphs: Sequence[Graph], ports: Ports = ALL_PORTS) -> Pass:
    """A row of the state stands for all atoms that look alike."""
    batch = GraphBatch.of(graphs)

    def rows(x: Tensor, chosen: Ints) -> Tensor:
        return x.index_select(0, torch.from_numpy(chosen))

    def linear(name: str, x: Tensor) -> Tensor:
        return torch.addmm(weights[f"{name} bias"], x, weights[name])

    def normalized(x: Tensor) -> Tensor:
        return functional.layer_norm(x, x.shape[1:])

    def summable(x: Tensor) -> Tensor:
        y = functional.hardswish(x)
        return (
            y.clamp(max=32) if y.numel() and y.detach().max() > 32 else y
        )  # Its gradient is dear.

    classes, inputs = batch.first_classes(ports.atom)
    state = torch.from_numpy(inputs) @ weights["embedding"]
    bond_rows = np.array([ports.bond.index(name) for name in _core.BOND_INPUTS])
    for layer in range(Size.of(weights).layers):
        own, message = linear(f"mix {layer}", normalized(state)).chunk(2, dim=1)
        finer = batch.refine(classes)
        sender, receiver, kind = batch.bonds_to(finer)
        parent = classes.of_atom[finer.examples]
        received = summable(
            rows(message, classes.of_atom[sender])
            + rows(weights[f"bonds {layer}"], bond_rows[kind])
        )
        gathered = rows(own, parent).index_add(
            0, torch.from_numpy(finer.of_atom[receiver]), received
        )
        state = rows(state, parent) + linear(f"update {layer}", functional.hardswish(gathered))
        classes = finer

    shares = rows(summable(linear("readout", normalized(state))), classes.of_atom)
    molecule = np.repeat(np.arange(len(graphs)), batch.sizes)
    total = torch.zeros(len(graphs), shares.shape[1]).index_add(
        0, torch.from_numpy(molecule), shares
    )
    atoms = torch.from_numpy(batch.sizes).float()[:, None]
    own = torch.from_numpy(batch.molecule_inputs(classes, ports.molecule))
    pooled = torch.cat([0.5 * total / atoms.sqrt(), total / atoms, own], dim=1)
    hidden = functional.hardswish(linear("hidden", pooled))
    outputs = dict(zip(ports.outputs, linear("output", hidden).unbind(dim=1), strict=True))
    return Pass(outputs | {"size": linear("size", total)[:, 0]}, atoms[:, 0], hidden)
