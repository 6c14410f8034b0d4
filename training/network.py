"""Trains the network that ships as method="gnn", in about 15 minutes on two cores.

    python -m training.network DATA_FOLDER

It learns from the training compounds alone. The few constants that govern a measured boiling point
are then chosen on the validation compounds, and the test compounds are never read.
"""

import dataclasses
import json
import multiprocessing
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import torch
from scipy.optimize import minimize

from benchmarks.scoring import TRAINING, VALIDATION, Measurements, load_measurements, score
from training.network_data import load_examples
from training.refits import LABEL, TARGET, ratios
from vapora._fitting.refits import describe_data
from vapora._fitting.regressions import Sample
from vapora._methods import moller
from vapora._methods.method import Parameters
from vapora._methods.network import Network
from vapora._methods.stored import Stored
from vapora._training.forward import forward, random_weights, unflatten
from vapora._training.graphs import Graph, familiar_in
from vapora._training.loop import Examples, Schedule, train

MEMBERS, LAYERS = 4, 4
SCHEDULE = Schedule(epochs=150, rate=0.015, decay=0.07)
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


def train_member(examples: Examples, seed: int) -> np.ndarray:
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    return train(
        random_weights(LAYERS, np.random.default_rng(seed)), LAYERS, examples, SCHEDULE, seed
    )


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
    groups = moller.published()

    def constants_at(x: np.ndarray) -> dict[str, float]:
        return {
            **limits,
            **dict(
                zip(("lean_slope", "lean_bend", "moller_share"), x.round(2).tolist(), strict=True)
            ),
        }

    def error(x: np.ndarray) -> float:
        parameters = Parameters(groups.tables, {**groups.constants, **constants_at(x)}, network)
        result = score(validation, ratios("auto", parameters, validation, with_tb=True))
        return result.log_error + result.median_error / 2 + 1 - result.answered

    simplex = np.array([1.5, 0.0, 0.3]) + np.vstack([np.zeros(3), np.diag([1.0, 2.0, 0.2])])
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


def finish(folder: Path, examples: Examples, weights: np.ndarray) -> None:
    familiar, elements = familiar_in(examples.graphs)
    network = Network(LAYERS, weights, tuple(sorted(familiar)), tuple(sorted(elements)))
    data = load_measurements(folder)
    validation = data.select(np.isin(data.buckets, VALIDATION))
    parameters = Parameters({}, choose_constants(network, examples, validation.with_tb()), network)

    result = score(validation, ratios("gnn", parameters, validation, with_tb=False))
    sample = Sample((), examples.tb, examples.points, 1)
    record = {
        "data": describe_data(sample, np.ones(len(examples.tb), bool), LABEL),
        "validation": {"after": dataclasses.asdict(result)},
    }
    (TARGET / "gnn.json").write_text(Stored("gnn", parameters, record).to_json())
    write_reference(network)
    print(f"Validation, from structure alone: {result}\n{parameters.constants}")


def main(folder: Path) -> None:
    examples = load_examples(folder, TRAINING)
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
        weights = np.array(list(pool.map(train_member, [examples] * MEMBERS, range(MEMBERS))))
    with np.errstate(all="ignore"):
        finish(folder, examples, weights)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
