"""What the network learns from, its loss, and the loop over epochs."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import torch
from torch.nn import functional

from vapora._base.arrays import Floats, Ints
from vapora._base.points import Points
from vapora._base.units import GAS_CONSTANT
from vapora._fitting.training.forward import Tensor, Weights, forward, to_arrays, to_tensors
from vapora._fitting.training.graphs import Graph
from vapora._fitting.training.optimizer import Optimizer
from vapora._methods.forms import LOG_ATMOSPHERE
from vapora._parameters.network import Member
from vapora._parameters.network_outputs import Coefficients

ROOM = 298.15
STEP_TEMPERATURES = (298.15, 370.0)
_STEP_WEIGHT = 0.5  # More would drown out the measurements on heavy compounds.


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


def descend(
    weights: Weights,
    loss_of: Callable[[Ints], Tensor],
    compounds: int,
    schedule: Schedule,
    generator: np.random.Generator,
) -> None:
    """Changes the weights in place. `loss_of` gives the sum over a batch of compounds."""
    optimizer = Optimizer(weights, schedule.decay)
    batches = max(compounds // schedule.batch, 1)
    for epoch in range(schedule.epochs):
        for place, batch in enumerate(np.array_split(generator.permutation(compounds), batches)):
            done = (epoch + (place + 0.5) / batches) / schedule.epochs
            rate = schedule.rate * min(done / 0.04, (1 - done) / 0.96)
            optimizer.step(loss_of(batch) / len(batch), rate)


def train(
    start: Member,
    constants: Mapping[str, float],
    examples: Examples,
    schedule: Schedule,
    seed: int,
) -> Member:
    """One member's weights after training."""
    generator = np.random.default_rng(seed)
    weights = to_tensors(start)
    counts, steps = examples.points.counts(), examples.steps
    members = np.split(np.argsort(examples.points.index, kind="stable"), np.cumsum(counts)[:-1])

    def loss_of(batch: Ints) -> Tensor:
        step = steps[int(generator.integers(len(steps)))] if steps else None
        rows = np.concatenate([members[c] for c in batch])
        return _loss(weights, constants, examples, batch, rows, counts[batch], step)

    descend(weights, loss_of, len(counts), schedule, generator)
    return to_arrays(weights)


def robust(error: Tensor) -> Tensor:
    """Like |error|, but smooth at zero, and all but deaf to errors of orders of magnitude."""
    size = functional.smooth_l1_loss(error, torch.zeros_like(error), beta=0.04, reduction="none")
    return 0.7 * torch.log1p(size / 0.7)


def _reduced(t: Tensor, curve: Coefficients) -> Tensor:
    return torch.maximum(t / curve.log_tb.exp(), curve.c + 0.05)


def log_pressure(t: Tensor, curve: Coefficients) -> Tensor:
    x = _reduced(t, curve)
    return LOG_ATMOSPHERE + curve.b * (x - 1) / (x - curve.c) + curve.d * x.log()


def _enthalpy(t: float, curve: Coefficients) -> Tensor:
    x = _reduced(t, curve)
    return GAS_CONSTANT * t * (curve.b * (1 - curve.c) * x / (x - curve.c) ** 2 + curve.d)


def _loss(
    weights: Weights,
    constants: Mapping[str, float],
    examples: Examples,
    batch: Ints,
    rows: Ints,
    counts: Ints,
    step: Step | None,
) -> Tensor:
    def tensor(values: Floats) -> Tensor:
        return torch.from_numpy(values).float()

    graphs = [*(examples.graphs[c] for c in batch), *(step.graphs if step else ())]
    n, everything = len(batch), forward(weights, graphs).coefficients(constants)
    curves, pair = everything.take(slice(n)), everything.take(slice(n, None))
    own = torch.from_numpy(np.repeat(np.arange(n), counts))
    t, log_p, weight = (
        tensor(x)
        for x in (examples.points.t[rows], np.log(examples.points.p[rows]), examples.weights[rows])
    )
    error = log_pressure(t, curves.take(own)) - log_p
    loss = weight @ robust(error)

    # A compound whose level is off, or wrongly measured, still teaches the shape of its curve.
    total, share = (torch.zeros(n).index_add(0, own, x) for x in (weight * error, weight))
    loss = loss + weight @ robust(error - total[own] / share[own])

    # The slope must also be right when the boiling point is given, and not make up for its error.
    measured = tensor(np.log(examples.tb[batch]))
    has_tb = ~measured.isnan()
    through_tb = curves._replace(log_tb=torch.where(has_tb, measured, curves.log_tb))
    loss = loss + (weight * has_tb[own]) @ robust(log_pressure(t, through_tb.take(own)) - log_p)

    known = tensor(np.log(examples.enthalpy[batch]))
    is_liquid = _reduced(ROOM, through_tb) < 1.02
    error = 8 * (_enthalpy(ROOM, through_tb).clamp(min=1e3).log() - known.nan_to_num(10.0))
    loss = loss + 0.2 * (robust(error) * (~known.isnan() & is_liquid)).sum()

    if step is not None:
        ends = log_pressure(torch.tensor(STEP_TEMPERATURES)[:, None], pair)
        error = 3 * ((ends[:, 1] - ends[:, 0]) / tensor(step.change) - 1)
        loss = loss + _STEP_WEIGHT * robust(error).sum()
    return loss
