"""Trains the network that ships as method="gnn", in about 50 minutes on two cores.

    python -m training.network DATA_FOLDER [WORK_FOLDER]

Teachers first learn what can be computed from a structure, and then the measurements. One small
student learns from them. That is done once with all compounds, and once without each of the folds,
on which the constants and the intervals are then fitted. No test compound's measurements are used.
Each network is kept in the work folder, so a run that was stopped goes on where it was.
"""

import multiprocessing
import sys
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import torch

from training.distillation import distil
from training.network_constants import POLE, publish
from training.network_data import load_examples
from training.practice import practice_molecules
from training.pretraining import prepare_targets, pretrain
from training.scoring import TEST, load_screening
from vapora import VaporaWarning
from vapora._fitting.training.examples import Examples, Kind
from vapora._fitting.training.graphs import familiar_in
from vapora._fitting.training.loop import Schedule, train
from vapora._parameters.network import WIDTH, Member, Network
from vapora._parameters.network_outputs import OUTPUTS

TEACHER_LAYERS, STUDENT_LAYERS = 4, 3
FAMILIAR_GROUP = 20  # Compounds with measured pressures.


class Teacher(NamedTuple):
    width: int
    seed: int
    rate: float  # A higher one, or more steps, make it forget what it has practised.

    def __str__(self) -> str:
        return f"{self.width}-{self.seed}"


NARROW = tuple(Teacher(WIDTH, seed, 0.005) for seed in range(4))
WIDE = tuple(Teacher(2 * WIDTH, seed, 0.007) for seed in range(2))


class Plan(NamedTuple):
    """The first teacher is the student's start, and so has its width."""

    folds: tuple[int, ...] = (1, 3, 4)
    teachers: tuple[Teacher, ...] = (*NARROW, *WIDE)
    fold_teachers: int = 3
    pretraining: Schedule = Schedule(2080, rate=0.015, decay=0.07, imitated=128)
    teaching: Schedule = Schedule(3200, rate=0.0, decay=0.1, measured=256)  # At each one's rate.
    distilling: Schedule = Schedule(12_000, rate=0.006, decay=0.02, measured=80, imitated=176)
    fold_distilling: Schedule = Schedule(4000, rate=0.005, decay=0.02, measured=80, imitated=176)


def set_up_worker() -> None:
    warnings.simplefilter("ignore", VaporaWarning)
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)


def _kept(path: Path, make: Callable[..., Member], *arguments: Any) -> Member:
    if not path.exists():
        np.savez(path, **make(*arguments))
    with np.load(path) as stored:
        return dict(stored)


def as_network(student: Member, examples: Examples) -> Network:
    """What is familiar goes by the compounds whose pressure was measured, and not computed."""
    is_measured = examples.points.sums(examples.kinds <= Kind.SOLID) > 0
    chosen = np.flatnonzero(is_measured & (examples.chances > 0.5))
    familiar, elements = familiar_in([examples.graphs[c] for c in chosen], FAMILIAR_GROUP)
    return Network(
        STUDENT_LAYERS, OUTPUTS, (student,), tuple(sorted(familiar)), tuple(sorted(elements))
    )


def train_networks(
    pool: Executor, folder: Path, work: Path, plan: Plan
) -> dict[int | None, Network]:
    """By the fold that each has not seen. The one that ships has None."""

    def run(jobs: dict[str, Sequence[Any]]) -> dict[str, Member]:
        futures = {
            name: pool.submit(_kept, work / f"{name}.npz", *job) for name, job in jobs.items()
        }
        return {name: future.result() for name, future in futures.items()}

    compounds, everything = load_examples(folder, TEST)
    parents = compounds.filter(compounds["chance"] > 0.5)["smiles"].to_list()
    targets = prepare_targets(pool, practice_molecules(parents, load_screening(folder)))
    starts = run(
        {
            f"practised-{t}": (
                pretrain,
                targets,
                TEACHER_LAYERS,
                t.width,
                POLE,
                plan.pretraining,
                t.seed,
            )
            for t in plan.teachers
        }
    )

    examples = {"all": everything} | {
        str(fold): load_examples(folder, (*TEST, fold))[1] for fold in plan.folds
    }
    staff = {
        name: plan.teachers[: None if name == "all" else plan.fold_teachers] for name in examples
    }
    teachers = run(
        {
            f"teacher-{name}-{t}": (
                train,
                starts[f"practised-{t}"],
                POLE,
                own,
                None,
                replace(plan.teaching, rate=t.rate),
                t.seed,
            )
            for name, own in examples.items()
            for t in staff[name]
        }
    )
    students = run(
        {
            f"student-{name}": (
                distil,
                [teachers[f"teacher-{name}-{t}"] for t in staff[name]],
                STUDENT_LAYERS,
                POLE,
                own,
                targets.graphs,
                plan.distilling if name == "all" else plan.fold_distilling,
            )
            for name, own in examples.items()
        }
    )
    return {
        None if name == "all" else int(name): as_network(students[f"student-{name}"], own)
        for name, own in examples.items()
    }


def main(folder: Path, work: Path = Path("build/network")) -> None:
    work.mkdir(parents=True, exist_ok=True)
    with ProcessPoolExecutor(None, multiprocessing.get_context("spawn"), set_up_worker) as pool:
        networks = train_networks(pool, folder, work, Plan())
    publish(folder, networks.pop(None), networks, load_examples(folder, TEST)[1])


if __name__ == "__main__":
    warnings.simplefilter("ignore", VaporaWarning)
    with np.errstate(all="ignore"):
        main(*map(Path, sys.argv[1:]))
