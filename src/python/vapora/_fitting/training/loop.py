"""The steps of training."""

import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import torch

from vapora._base.arrays import Floats, Ints
from vapora._base.measurements import Kind
from vapora._fitting.training.curriculum import ANSWER_TEMPERATURES, Answers, Curriculum
from vapora._fitting.training.forward import (
    ALL_PORTS,
    Tensor,
    Weights,
    forward,
    to_arrays,
    to_tensors,
)
from vapora._fitting.training.graphs import Graph
from vapora._fitting.training.losses import Estimates, MeasuredLoss, imitation_loss, step_loss
from vapora._fitting.training.optimizer import Optimizer
from vapora._parameters.network import Member, Ports


@dataclass(frozen=True)
class Schedule:
    steps: int
    rate: float
    decay: float
    measured: int = 0  # Compounds in each step,
    imitated: int = 0  # and molecules for which another model's answer stands in.


def batches(chances: Floats, size: int, generator: np.random.Generator) -> Iterator[Ints]:
    """Without end. In each round a compound is drawn once at most, by its chance."""
    while True:
        drawn = generator.permutation(np.flatnonzero(generator.random(len(chances)) < chances))
        yield from np.array_split(drawn, max(round(len(drawn) / size), 1))


def descend(weights: Weights, next_loss: Callable[[], Tensor], schedule: Schedule) -> None:
    """Changes the weights in place."""
    optimizer = Optimizer(weights, schedule.decay)
    for step in range(schedule.steps):
        done = (step + 0.5) / schedule.steps
        optimizer.step(next_loss(), schedule.rate * min(done / 0.04, (1 - done) / 0.96))


def train(
    start: Member,
    constants: Mapping[str, float],
    curriculum: Curriculum,
    answers: Answers | None,
    schedule: Schedule,
    seed: int,
    ports: Ports = ALL_PORTS,
) -> Member:
    generator = np.random.default_rng(seed)
    weights = to_tensors(start)
    sources = (
        max(int(curriculum.measured.full(curriculum.measured.kind).max()) - Kind.COMPUTED, 0) + 1
    )
    biases = torch.zeros(sources, 2, requires_grad=True)
    counts = curriculum.measured.counts()
    points_of = np.split(
        np.argsort(curriculum.measured.index, kind="stable"), np.cumsum(counts)[:-1]
    )
    measured_batches = batches(curriculum.chances, schedule.measured, generator)
    imitated_batches = (
        batches(np.ones(len(answers.graphs)), schedule.imitated, generator)
        if answers
        else itertools.repeat(np.empty(0, np.int64))
    )

    def next_loss() -> Tensor:
        batch, imitated = next(measured_batches), next(imitated_batches)
        graphs = [curriculum.graphs[compound] for compound in batch]
        if answers:
            graphs += [answers.graphs[molecule] for molecule in imitated]
        n, end = len(batch), len(graphs)
        step = (
            curriculum.steps[int(generator.integers(len(curriculum.steps)))]
            if curriculum.steps
            else None
        )
        result = forward(weights, [*graphs, *(step.graphs if step else ())], ports)

        points = np.concatenate([points_of[compound] for compound in batch])
        measured = MeasuredLoss(curriculum.measured, batch, points, counts[batch])
        loss = measured.loss(Estimates.of(result, constants, slice(n)), biases)
        if answers:
            estimates = Estimates.of(result, constants, slice(n, end))
            loss = loss + imitation_loss(estimates, answers, imitated)
        if step:
            loss = loss + step_loss(Estimates.of(result, constants, slice(end, None)).liquid, step)
        return loss / end

    descend(weights | {"biases": biases}, next_loss, schedule)
    return to_arrays(weights)


def answers_of(
    members: Sequence[Member],
    constants: Mapping[str, float],
    graphs: Sequence[Graph],
    ports: Ports = ALL_PORTS,
) -> Answers:
    """The members' mean. The spreads are those between them, or a lone member's own outputs."""
    ensemble = [to_tensors(member) for member in members]
    parts = [
        _answers(ensemble, constants, graphs[first : first + 512], ports)
        for first in range(0, len(graphs), 512)
    ]
    whole = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    t, log_atmospheres, hidden = map(whole.pop, ("t", "log_atmospheres", "hidden"))
    return Answers(graphs, t, log_atmospheres, whole, hidden)


def _answers(
    ensemble: Sequence[Weights],
    constants: Mapping[str, float],
    graphs: Sequence[Graph],
    ports: Ports,
) -> dict[str, Floats]:
    with torch.no_grad():
        passes = [forward(weights, graphs, ports) for weights in ensemble]
        each = [Estimates.of(result, constants) for result in passes]
    log_tb = torch.stack([one.liquid.log_tb for one in each])
    t = torch.outer(torch.tensor(ANSWER_TEMPERATURES), log_tb.mean(dim=0).exp())
    log_p = torch.stack([one.liquid.log_atmospheres(t) for one in each]).mean(dim=0)
    logs = {name: torch.stack([one.logs()[name] for one in each]) for name in each[0].logs()}
    found = {name: values.mean(dim=0) for name, values in logs.items()}
    if logs and len(each) > 1:
        found["ensemble_spread"] = (log_tb.std(dim=0) + 1e-3).log()
        found["tm_spread"] = (logs["tm"].std(dim=0) + 3e-3).log()
    found |= {"t": t.T, "log_atmospheres": log_p.T}
    found["hidden"] = torch.cat([result.hidden for result in passes], dim=1)
    return {name: values.numpy() for name, values in found.items()}
