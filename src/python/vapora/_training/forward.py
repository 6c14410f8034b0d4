"""One member of the ensemble, in PyTorch. src/cpp/network/kernels.cpp computes the same."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray
from torch.nn import functional

from vapora._arrays import Ints
from vapora._methods.network import Coefficients, coefficients
from vapora._training.graphs import BOND_KINDS, Batch, Graph

WIDTH = 64
Tensor = Any  # The type check runs without PyTorch.
Weights = dict[str, Tensor]


def shapes(layers: int) -> dict[str, tuple[int, ...]]:
    """In the order of the core's NetworkShape."""

    def linear(name: str, inputs: int, outputs: int) -> dict[str, tuple[int, ...]]:
        return {name: (inputs, outputs), f"{name} bias": (outputs,)}

    found: dict[str, tuple[int, ...]] = {"embedding": (64, WIDTH)}
    for layer in range(layers):
        found |= linear(f"mix {layer}", WIDTH, 2 * WIDTH)
        found[f"bonds {layer}"] = (BOND_KINDS, WIDTH)
        found |= linear(f"update {layer}", WIDTH, WIDTH)
    found |= linear("readout", WIDTH, WIDTH) | linear("hidden", 2 * WIDTH + 1, 2 * WIDTH)
    return found | linear("output", 2 * WIDTH, 3) | linear("size", WIDTH, 1)


def random_weights(layers: int, generator: np.random.Generator) -> NDArray[np.float32]:
    def deviation(name: str, shape: tuple[int, ...]) -> float:
        if name.startswith(("embedding", "bonds")):
            return 0.35
        return (
            0.0
            if len(shape) == 1
            else (0.06 if name in ("output", "size") else 0.6) / math.sqrt(shape[0])
        )

    parts = [
        generator.normal(0, deviation(name, shape), shape).ravel()
        for name, shape in shapes(layers).items()
    ]
    return np.concatenate(parts).astype(np.float32)


def unflatten(flat: NDArray[np.float32], layers: int) -> Weights:
    named = shapes(layers)
    parts = np.split(flat, np.cumsum([math.prod(shape) for shape in named.values()])[:-1])
    return {
        name: torch.tensor(part.reshape(shape), requires_grad=True)
        for (name, shape), part in zip(named.items(), parts, strict=True)
    }


def flatten(weights: Weights) -> NDArray[np.float32]:
    return np.concatenate([tensor.detach().numpy().ravel() for tensor in weights.values()])


class Pass(NamedTuple):
    """For each molecule."""

    outputs: Tensor
    atoms: Tensor
    hidden: Tensor  # The last hidden layer.

    def coefficients(self, k: Mapping[str, float]) -> Coefficients:
        return coefficients(self.outputs, self.atoms, k, torch)


def forward(weights: Weights, graphs: Sequence[Graph]) -> Pass:
    """A row of the state stands for all atoms that look alike."""
    batch = Batch.of(graphs)

    def rows(x: Tensor, chosen: Ints) -> Tensor:
        return x.index_select(0, torch.from_numpy(chosen))

    def linear(name: str, x: Tensor) -> Tensor:
        return torch.addmm(weights[f"{name} bias"], x, weights[name])

    def normalized(x: Tensor) -> Tensor:
        return functional.layer_norm(x, (WIDTH,))

    def summable(x: Tensor) -> Tensor:
        return functional.hardswish(x).clamp(max=32)

    classes = batch.classes()
    state = torch.from_numpy(batch.one_hot_traits(classes.examples)) @ weights["embedding"]
    for layer in range(sum(name.startswith("bonds") for name in weights)):
        own, message = linear(f"mix {layer}", normalized(state)).chunk(2, dim=1)
        finer = batch.refine(classes)
        sender, receiver, kind = batch.bonds_to(finer)
        parent = classes.of_atom[finer.examples]
        received = summable(
            rows(message, classes.of_atom[sender]) + rows(weights[f"bonds {layer}"], kind)
        )
        gathered = rows(own, parent).index_add(
            0, torch.from_numpy(finer.of_atom[receiver]), received
        )
        state = rows(state, parent) + linear(f"update {layer}", functional.hardswish(gathered))
        classes = finer

    shares = rows(summable(linear("readout", normalized(state))), classes.of_atom)
    molecule = torch.from_numpy(np.repeat(np.arange(len(graphs)), batch.sizes))
    total = torch.zeros(len(graphs), WIDTH).index_add(0, molecule, shares)
    atoms = torch.from_numpy(batch.sizes).float()[:, None]
    pooled = torch.cat([0.5 * total / atoms.sqrt(), total / atoms, atoms.log() - 2.3], dim=1)
    hidden = functional.hardswish(linear("hidden", pooled))
    outputs = torch.cat([linear("output", hidden), linear("size", total)], dim=1)
    return Pass(outputs, atoms[:, 0], hidden)
