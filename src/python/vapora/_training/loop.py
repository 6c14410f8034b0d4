"""What the network learns from, its loss, and the loop over epochs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import torch
from numpy.typing import NDArray
from torch.nn import functional

from vapora._arrays import Floats, Ints
from vapora._fitting.points import Points
from vapora._methods.forms import LOG_ATMOSPHERE
from vapora._methods.network import POLE
from vapora._training.forward import Tensor, Weights, flatten, forward, unflatten
from vapora._training.graphs import Graph
from vapora._training.optimizer import Optimizer
from vapora._units import GAS_CONSTANT

ROOM = 298.15
STEP_TEMPERATURES = (298.15, 370.0)


@dataclass(frozen=True)
class Step:
    """How much ln P changes from one member of a series to a larger one, at STEP_TEMPERATURES."""

    graphs: tuple[Graph, Graph]
    change: Floats


@dataclass(frozen=True)
class Examples:
    graphs: Sequence[Graph]
    points: Points
    weights: Floats  # For each point. A compound's add up to about one for each kind of source.
    tb: Floats  # For each compound, like the enthalpy; NaN where unknown.
    enthalpy: Floats  # Of vaporisation at room temperature.
    steps: Sequence[Step] = ()


@dataclass(frozen=True)
class Schedule:
    epochs: int
    rate: float
    decay: float
    batch: int = 128


def train(
    start: NDArray[np.float32], layers: int, examples: Examples, schedule: Schedule, seed: int
) -> NDArray[np.float32]:
    """One member's weights after training."""
    generator = np.random.default_rng(seed)
    weights = unflatten(start, layers)
    optimizer = Optimizer(weights, schedule.decay)
    counts, steps = examples.points.counts(), examples.steps
    members = np.split(np.argsort(examples.points.index, kind="stable"), np.cumsum(counts)[:-1])
    batches = max(len(counts) // schedule.batch, 1)
    for epoch in range(schedule.epochs):
        for place, batch in enumerate(np.array_split(generator.permutation(len(counts)), batches)):
            done = (epoch + (place + 0.5) / batches) / schedule.epochs
            step = steps[int(generator.integers(len(steps)))] if steps else None
            rows = np.concatenate([members[c] for c in batch])
            loss = _loss(weights, examples, batch, rows, counts[batch], step)
            optimizer.step(loss / len(batch), schedule.rate * min(done / 0.04, (1 - done) / 0.96))
    return flatten(weights)


def _robust(error: Tensor) -> Tensor:
    """Like |error|, but smooth at zero, and all but deaf to errors of orders of magnitude."""
    size = functional.smooth_l1_loss(error, torch.zeros_like(error), beta=0.04, reduction="none")
    return 0.7 * torch.log1p(size / 0.7)


def _reduced(t: Tensor, log_tb: Tensor) -> Tensor:
    return (t / log_tb.exp()).clamp(min=POLE + 0.05)


def _log_pressure(x: Tensor, b: Tensor, d: Tensor) -> Tensor:
    return LOG_ATMOSPHERE + b * (x - 1) / (x - POLE) + d * x.log()


def _loss(
    weights: Weights, examples: Examples, batch: Ints, rows: Ints, counts: Ints, step: Step | None
) -> Tensor:
    def tensor(values: Floats) -> Tensor:
        return torch.from_numpy(values).float()

    log_tb, b, d = forward(
        weights, [*(examples.graphs[c] for c in batch), *(step.graphs if step else ())]
    )
    own = torch.from_numpy(np.repeat(np.arange(len(batch)), counts))
    t, log_p, weight = (
        tensor(x)
        for x in (examples.points.t[rows], np.log(examples.points.p[rows]), examples.weights[rows])
    )
    n = len(batch)
    error = _log_pressure(_reduced(t, log_tb[own]), b[own], d[own]) - log_p
    loss = weight @ _robust(error)

    # A compound whose level is off, or wrongly measured, still teaches the shape of its curve.
    total, share = (torch.zeros(n).index_add(0, own, x) for x in (weight * error, weight))
    loss = loss + weight @ _robust(error - total[own] / share[own])

    # The slope must also be right when the boiling point is given, and not make up for its error.
    measured = tensor(np.log(examples.tb[batch]))
    has_tb = ~measured.isnan()
    best_tb = torch.where(has_tb, measured, log_tb[:n])
    through_tb = _log_pressure(_reduced(t, best_tb[own]), b[own], d[own])
    loss = loss + (weight * has_tb[own]) @ _robust(through_tb - log_p)

    known = tensor(np.log(examples.enthalpy[batch]))
    x = _reduced(ROOM, best_tb)
    enthalpy = GAS_CONSTANT * ROOM * (b[:n] * (1 - POLE) * x / (x - POLE) ** 2 + d[:n])
    error = 8 * (enthalpy.clamp(min=1e3).log() - known.nan_to_num(10.0))
    loss = loss + 0.2 * (_robust(error) * (~known.isnan() & (x < 1.02))).sum()

    if step is not None:
        ends = _log_pressure(
            _reduced(torch.tensor(STEP_TEMPERATURES)[:, None], log_tb[n:]), b[n:], d[n:]
        )
        loss = loss + 0.5 * _robust(3 * ((ends[:, 1] - ends[:, 0]) / tensor(step.change) - 1)).sum()
    return loss
