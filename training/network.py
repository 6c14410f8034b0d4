"""Trains the network that ships as method="gnn", in about 25 minutes on two cores.

    python -m training.network DATA_FOLDER

It first learns from the training compounds alone. The constants that govern a measured boiling
point, and the intervals, are then fitted on the validation compounds, after which a second, shorter
round learns from those as well. The test compounds are never used.
"""

import dataclasses
import json
import multiprocessing
import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import repeat
from pathlib import Path

import numpy as np
import torch
from scipy.optimize import minimize

from benchmarks.scoring import TRAINING, VALIDATION, Measurements, load_measurements, score
from training.intervals import entry, store
from training.network_data import load_examples
from training.refits import LABEL, TARGET, ratios
from vapora._fitting.refits import describe_data
from vapora._fitting.regressions import Sample
from vapora._fitting.scores import Score
from vapora._methods import moller
from vapora._methods.method import Parameters
from vapora._methods.network import Network
from vapora._methods.stored import Stored
from vapora._training.forward import forward, random_weights, unflatten
from vapora._training.graphs import Graph, familiar_in
from vapora._training.loop import Examples, Schedule, train

MEMBERS, LAYERS = 4, 4
FIRST_ROUND = Schedule(epochs=140, rate=0.015, decay=0.07)
SECOND_ROUND = Schedule(epochs=50, rate=0.006, decay=0.07)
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


def train_member(
    start: np.ndarray, examples: Examples, schedule: Schedule, seed: int
) -> np.ndarray:
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    return train(start, LAYERS, examples, schedule, seed)


def train_ensemble(starts: np.ndarray, examples: Examples, schedule: Schedule) -> Network:
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
        members = pool.map(train_member, starts, repeat(examples), repeat(schedule), range(MEMBERS))
        weights = np.array(list(members))
    familiar, elements = familiar_in(examples.graphs)
    return Network(LAYERS, weights, tuple(sorted(familiar)), tuple(sorted(elements)))


def choose_constants(
    network: Network, examples: Examples, validation: Measurements
) -> dict[str, float]:
    """The limits of the familiar are percentiles of the training set; the rest is fitted."""
    sizes = [len(graph.elements) for graph in examples.graphs]
    polar = [sum(e in (7, 8) for e in graph.elements) for graph in examples.graphs]
    limits = {
        "most_atoms": float(np.percentile(sizes, 98).round()),
        "most_polar": float(np.percentile(polar, 98)),
        "most_doubt": 0.03,
        "lean_width": 0.04,
    }

    def constants_at(x: np.ndarray) -> dict[str, float]:
        lean_slope, lean_bend = x.round(2).tolist()
        return {**limits, "lean_slope": lean_slope, "lean_bend": lean_bend}

    def error(x: np.ndarray) -> float:
        parameters = Parameters({}, constants_at(x), network)
        result = score(validation, ratios("gnn", parameters, validation, with_tb=True))
        return result.log_error + result.median_error / 2 + 1 - result.answered

    simplex = np.array([1.5, 0.0]) + np.vstack([np.zeros(2), np.diag([1.0, 2.0])])
    return constants_at(
        minimize(error, simplex[0], method="Nelder-Mead", options={"initial_simplex": simplex}).x
    )


def write_reference(network: Network) -> None:
    """PyTorch's own results, for a test of the core that runs without PyTorch."""
    graphs = [Graph.of(smiles) for smiles in REFERENCE_MOLECULES]
    mean = torch.stack(
        [torch.stack(forward(unflatten(member, LAYERS), graphs)) for member in network.weights]
    ).mean(dim=0)
    REFERENCE.write_text(
        json.dumps(dict(zip(REFERENCE_MOLECULES, mean.T.tolist(), strict=True)), indent=1) + "\n"
    )


def validate(folder: Path, network: Network, examples: Examples) -> tuple[dict[str, float], Score]:
    """Returns the constants and the score from structure alone, and stores the intervals."""
    data = load_measurements(folder)
    validation = data.select(np.isin(data.buckets, VALIDATION))
    constants, groups = (
        choose_constants(network, examples, validation.with_tb()),
        moller.published(),
    )
    parameters = Parameters(groups.tables, groups.constants | constants, network)
    store({name: entry(name, validation, [parameters]) for name in ("auto", "gnn")})
    return constants, score(validation, ratios("gnn", parameters, validation, with_tb=False))


def main(folder: Path) -> None:
    examples = load_examples(folder, TRAINING)
    starts = np.array([random_weights(LAYERS, np.random.default_rng(m)) for m in range(MEMBERS)])
    network = train_ensemble(starts, examples, FIRST_ROUND)
    constants, result = validate(folder, network, examples)
    print(f"Validation, from structure alone: {result}\n{constants}", flush=True)

    examples = load_examples(folder, TRAINING + VALIDATION)
    network = train_ensemble(network.weights, examples, SECOND_ROUND)
    sample = Sample((), examples.tb, examples.points, 1)
    record = {
        "data": describe_data(sample, np.ones(len(examples.tb), bool), LABEL),
        "validation": {"after": dataclasses.asdict(result)},
    }
    stored = Stored("gnn", Parameters({}, constants, network), record)
    (TARGET / "gnn.json").write_text(stored.to_json())
    write_reference(network)


if __name__ == "__main__":
    with np.errstate(all="ignore"):
        main(Path(sys.argv[1]))
