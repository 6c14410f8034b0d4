"""Trains the network that ships as method="gnn", in 20 to 30 minutes on two cores.

    python -m training.network DATA_FOLDER

It first learns what can be computed from a structure, and then the measurements: once without each
of four buckets, and once with all. The constants that govern a measured boiling point, and the
intervals, are fitted on the buckets left out. No test compound's measurements are used.
"""

import dataclasses
import json
import multiprocessing
import sys
import warnings
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import torch
from scipy.optimize import minimize

from training.intervals import entry, store
from training.network_data import load_examples
from training.practice import practice_molecules
from training.pretraining import prepare_targets, pretrain
from training.refits import LABEL, TARGET, held_out
from training.scoring import (
    SCORE_HEADINGS,
    TRAINING,
    VALIDATION,
    Measurements,
    cells,
    load_measurements,
    load_screening,
    print_table,
    score,
)
from vapora import VaporaWarning
from vapora._curves.scores import Score
from vapora._fitting.refits import describe_data
from vapora._fitting.training.forward import forward, to_tensors
from vapora._fitting.training.graphs import Graph, familiar_in
from vapora._fitting.training.loop import Examples, Schedule, train
from vapora._methods import moller
from vapora._methods.regression import Sample
from vapora._parameters.network import Member, Network
from vapora._parameters.network_outputs import OUTPUTS
from vapora._parameters.parameters import Parameters
from vapora._parameters.stored import Stored

MEMBERS, LAYERS = 5, 4
POLE = {"pole_share": 0.09, "pole_growth": 1.0, "most_pole": 200.0}
MEASUREMENTS = Schedule(epochs=60, rate=0.008, decay=0.1)
FOLDS = VALIDATION + TRAINING[:3]
REFERENCE = Path(__file__).parents[1] / "tests/data/network_reference.json"
REFERENCE_MOLECULES = (
    "C",
    "CCO",
    "c1ccc2ccccc2c1",
    "CC(=O)Oc1ccccc1C(=O)O",
    "FC(F)(F)C(Cl)Br",
    "O=c1ccc2ccccc2o1",
    "C" * 60,
)


def set_up_worker() -> None:
    warnings.simplefilter("ignore", VaporaWarning)
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)


def train_ensemble(pool: Executor, starts: Sequence[Member], examples: Examples) -> Network:
    jobs = [
        pool.submit(train, start, POLE, examples, MEASUREMENTS, seed)
        for seed, start in enumerate(starts)
    ]
    members = tuple(job.result() for job in jobs)
    familiar, elements = familiar_in(examples.graphs)
    return Network(LAYERS, OUTPUTS, members, tuple(sorted(familiar)), tuple(sorted(elements)))


def parameter_sets(
    networks: Mapping[int, Network], constants: dict[str, float]
) -> dict[int, Parameters]:
    groups = moller.published()
    return {
        fold: Parameters(groups.tables, groups.constants | constants, network)
        for fold, network in networks.items()
    }


def choose_constants(
    networks: Mapping[int, Network], examples: Examples, validation: Measurements
) -> dict[str, float]:
    """The limits of the familiar are percentiles of the training set; the rest is fitted."""
    sizes = [len(graph.elements) for graph in examples.graphs]
    polar = [sum(e in (7, 8) for e in graph.elements) for graph in examples.graphs]
    limits = POLE | {
        "most_atoms": float(np.percentile(sizes, 98).round()),
        "most_polar": float(np.percentile(polar, 98)),
        "most_doubt": 0.03,
        "most_lean": 0.15,
    }

    def constants_at(x: np.ndarray) -> dict[str, float]:
        fitted = np.exp(x).round(4).tolist()
        return limits | dict(zip(("lean", "lean_power", "lean_doubt"), fitted, strict=True))

    def cost(x: np.ndarray) -> float:
        by_bucket = parameter_sets(networks, constants_at(x))
        _, ratios = held_out("gnn", by_bucket, validation, with_tb=True)
        return np.nanmean(np.log1p(validation.mean_by_compound(np.abs(np.log(ratios))) / 0.1))

    simplex = np.log([1, 3, 0.01]) + 0.4 * np.eye(4, 3)
    options = {"initial_simplex": simplex, "xatol": 0.05}
    return constants_at(minimize(cost, simplex[0], method="Nelder-Mead", options=options).x)


def write_reference(network: Network) -> None:
    """PyTorch's own results, for a test of the core that runs without PyTorch."""
    graphs = [Graph.of(smiles) for smiles in REFERENCE_MOLECULES]
    mean = torch.stack(
        [
            torch.stack(forward(to_tensors(member), graphs).coefficients(POLE))
            for member in network.members
        ]
    ).mean(dim=0)
    REFERENCE.write_text(
        json.dumps(dict(zip(REFERENCE_MOLECULES, mean.T.tolist(), strict=True)), indent=1) + "\n"
    )


def validate(by_bucket: Mapping[int, Parameters], data: Measurements) -> dict[str, Score]:
    return {
        name: score(subject, held_out("auto", by_bucket, subject, with_tb)[1])
        for name, (subject, with_tb) in data.cases().items()
    }


def publish(
    folder: Path, examples: Examples, network: Network, networks: Mapping[int, Network]
) -> None:
    """Fits the constants and the intervals with the folds' networks, and writes all files."""
    data = load_measurements(folder)
    data = data.select(np.isin(data.buckets, FOLDS))
    constants = choose_constants(networks, examples, data.with_tb())
    by_bucket = parameter_sets(networks, constants)
    store({name: entry(name, data, by_bucket) for name in ("auto", "gnn")})
    results = validate(by_bucket, data)
    rows = [[name, *cells(result)] for name, result in results.items()]
    print_table("`auto`, cross-validated", ["Input", *SCORE_HEADINGS], rows)

    sample = Sample((), examples.tb, examples.points, 1)
    record = {
        "data": describe_data(sample, np.ones(len(examples.tb), bool), LABEL),
        "validation": {"after": dataclasses.asdict(results["SMILES"])},
    }
    stored = Stored("gnn", Parameters({}, constants, network), record)
    (TARGET / "gnn.json").write_text(stored.to_json())
    write_reference(network)


def main(folder: Path) -> None:
    allowed = TRAINING + VALIDATION
    structures, examples = load_examples(folder, allowed)
    with ProcessPoolExecutor(None, multiprocessing.get_context("spawn"), set_up_worker) as pool:
        targets = prepare_targets(pool, practice_molecules(structures, load_screening(folder)))
        taught = list(pool.map(partial(pretrain, targets, LAYERS, POLE), range(MEMBERS)))
        network = train_ensemble(pool, taught, examples)
        networks = {
            fold: train_ensemble(
                pool, taught, load_examples(folder, tuple(set(allowed) - {fold}))[1]
            )
            for fold in FOLDS
        }
    publish(folder, examples, network, networks)


if __name__ == "__main__":
    warnings.simplefilter("ignore", VaporaWarning)
    with np.errstate(all="ignore"):
        main(Path(sys.argv[1]))
