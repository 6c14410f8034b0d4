"""What the network learns before any measurement: group methods' curves, and descriptors."""

from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np
import torch
from rdkit import rdBase

import vapora
from training.descriptors import describe
from vapora._base.arrays import Bools, Floats
from vapora._curves.curves import pressures_on
from vapora._fitting.training.forward import Tensor, forward, random_member, to_arrays, to_tensors
from vapora._fitting.training.graphs import Graph
from vapora._fitting.training.loop import Schedule, batches, descend
from vapora._fitting.training.losses import robust, tensor
from vapora._fitting.training.outputs import liquid_of
from vapora._methods.forms import LOG_ATMOSPHERE
from vapora._parameters.network import Member, Size

# The weight of each of a molecule's traits. Its curve has about 2.
TEACHER_WEIGHT, AEROSOL_WEIGHT, DESCRIPTOR_WEIGHT = 0.75, 0.19, 0.3


@dataclass(frozen=True)
class Targets:
    graphs: Sequence[Graph]
    t: Floats  # A row for each molecule.
    log_p: Floats  # The mean of Moller's and Nannoolal's.
    agreed: Bools  # Whether those two about agree.
    traits: Floats  # In columns of like spread; NaN where unknown.
    weights: Floats  # Of each trait.


def _log_pressures(curves: vapora.Curves, t: Floats) -> Floats:
    rows = np.indices(t.shape)[0].ravel()
    return np.log(pressures_on(curves, np.nan_to_num(t, nan=300).ravel(), rows)).reshape(t.shape)


def _standardized(columns: Floats) -> Floats:
    columns = np.where(np.isfinite(columns), columns, np.nan)
    low, middle, high = np.nanquantile(columns, (0.05, 0.5, 0.95), axis=0)
    return (3 * (columns - middle) / (high - low)).clip(-6, 6)


def _study(smiles: str) -> tuple[Graph, list[float]]:
    with rdBase.BlockLogs(), np.errstate(all="ignore"):
        return Graph.of(smiles), describe(smiles)


def prepare_targets(pool: Executor, molecules: Sequence[str]) -> Targets:
    graphs, descriptors = zip(*pool.map(_study, molecules, chunksize=1000), strict=True)
    teachers = [vapora.predict(molecules, method) for method in ("moller", "nannoolal")]
    t = np.outer(teachers[0].tb, (0.55, 0.75, 1.0, 1.2))
    first, second = (_log_pressures(curves, t) for curves in teachers)
    agreed = (np.abs(first - second).max(axis=1) < 1.5) & (teachers[0].tb < 750)

    blocks = []
    for curves in teachers:
        fall = LOG_ATMOSPHERE - _log_pressures(curves, 0.65 * curves.tb[:, None])
        blocks.append((np.log(np.column_stack([curves.tb, fall])), TEACHER_WEIGHT))
    for method in ("simpol", "evaporation"):
        pressure = vapora.predict(molecules, method).pressure(330.0)
        blocks.append((np.log(pressure)[:, None], AEROSOL_WEIGHT))
    blocks.append((np.array(descriptors), DESCRIPTOR_WEIGHT))
    return Targets(
        graphs,
        np.where(agreed[:, None], t, 300),
        np.where(agreed[:, None], (first + second) / 2, 0),
        agreed,
        _standardized(np.hstack([columns for columns, _ in blocks])),
        np.concatenate([np.full(columns.shape[1], weight) for columns, weight in blocks]),
    )


def pretrain(
    targets: Targets,
    size: Size,
    constants: Mapping[str, float],
    schedule: Schedule,
    seed: int,
) -> Member:
    """A member's starting weights. The linear map that gives the traits is then dropped."""
    generator = np.random.default_rng(seed)
    weights = to_tensors(random_member(size, generator))
    t, log_p = tensor(targets.t), tensor(targets.log_p - LOG_ATMOSPHERE)
    agreed, traits = tensor(targets.agreed), tensor(targets.traits)
    importance = tensor(targets.weights)
    matrix = tensor(generator.normal(0, 0.025, (size.head, len(importance)))).requires_grad_()
    bias = torch.zeros_like(importance).requires_grad_()
    drawn = batches(np.ones(len(targets.graphs)), schedule.imitated, generator)

    def next_loss() -> Tensor:
        batch = next(drawn)
        result = forward(weights, [targets.graphs[molecule] for molecule in batch])
        curve = liquid_of(result.outputs, result.atoms, constants)
        error = curve._replace(e=0.0).log_atmospheres(t[batch].T).T - log_p[batch]
        curves = (robust(error) + robust(error - error.mean(dim=1, keepdim=True))).mean(dim=1)
        error = torch.addmm(bias, result.hidden, matrix) - traits[batch].nan_to_num()
        described = (robust(error) * importance * ~traits[batch].isnan()).sum()
        return (curves @ agreed[batch] + described) / len(batch)

    descend(weights | {"traits": matrix, "traits bias": bias}, next_loss, schedule)
    return to_arrays(weights)
