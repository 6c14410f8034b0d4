"""Fits the network's constants and intervals on the folds, and writes the files that ship."""

import dataclasses
import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import minimize

import vapora
from training.intervals import AIM, LEVEL, entry, store
from training.refits import LABEL, PACKAGE, TARGET
from training.report_card import HEADINGS, Predictor, ReportCard
from training.scoring import print_table, ratios_of, score
from vapora._base.arrays import Floats, Ints
from vapora._base.measurements import Measurements
from vapora._core import student_quantile
from vapora._curves.batch import CurveBatch
from vapora._curves.curves import batch_of, to_curves
from vapora._curves.terms import FREEDOM
from vapora._estimation import calibration
from vapora._fitting.refits import describe_data
from vapora._fitting.training.graphs import Graph
from vapora._fitting.training.loop import answers_of
from vapora._parameters.network import Network
from vapora._parameters.parameters import Parameters
from vapora._parameters.stored import Stored

POLE = {"pole_share": 0.09, "pole_growth": 1.0, "most_pole": 200.0}
START = POLE | {
    "most_atoms": 28.0,
    "most_polar": 6.0,
    "most_doubt": 0.03,
    "most_lean": 0.15,
    "lean": 1.5,
    "lean_power": 3.0,
    "lean_doubt": 0.01,
    "tm_error": 0.05,
    "tm_error_growth": 1.0,
    "tc_error": 0.005,
    "tc_error_growth": 1.0,
    "hfus_error": 0.25,
}
REFERENCE = PACKAGE.parents[2] / "tests/data/network_reference.json"
REFERENCE_MOLECULES = (
    "C",
    "CCO",
    "c1ccc2ccccc2c1",
    "CC(=O)Oc1ccccc1C(=O)O",
    "FC(F)(F)C(Cl)Br",
    "O=c1ccc2ccccc2o1",
    "C" * 60,
)


Fold = tuple[int, ...]  # The buckets that a network does not see.
Networks = Mapping[Fold, Network]


def cross_validated(networks: Networks, constants: Mapping[str, float]) -> Predictor:
    """Gives each compound the curve of the network that has not seen its bucket."""

    def predict(structures: Sequence[str], buckets: Ints, **keywords: Any) -> vapora.Curves:
        merged = None
        for fold, network in networks.items():
            chosen = vapora.ParameterSet(Stored("gnn", Parameters({}, constants, network), {}))
            data = batch_of(vapora.predict(structures, parameters=chosen, **keywords)).data
            rows = np.flatnonzero(np.isin(buckets, fold))
            merged = data if merged is None else merged.put(rows, data.take(rows))
        return to_curves(CurveBatch(merged))

    return predict


def _fit_tilt(networks: Networks, card: ReportCard) -> dict[str, float]:
    case, names = card.cases["Liquids, with Tb"], ("lean", "lean_power", "lean_doubt")

    def at(x: Floats) -> dict[str, float]:
        return dict(zip(names, np.exp(x).round(4).tolist(), strict=True))

    def cost(x: Floats) -> float:
        ratios = ratios_of(case.data, case.curves(cross_validated(networks, START | at(x))))
        return np.nanmean(np.log1p(case.data.means(np.abs(np.log(ratios))) / 0.1))

    simplex = np.log([START[name] for name in names]) + 0.4 * np.eye(4, 3)
    options = {"initial_simplex": simplex, "xatol": 0.05, "maxfev": 80}
    return at(minimize(cost, simplex[0], method="Nelder-Mead", options=options).x)


def _fit_error(errors: Floats, spreads: Floats) -> tuple[float, float]:
    """The floor of the errors' scale, and its growth with the spread."""
    errors, spreads = errors[np.isfinite(errors)], spreads[np.isfinite(errors)]

    def scales(x: Floats) -> Floats:
        return np.hypot(np.exp(x[0]), np.exp(x[1]) * spreads)

    def cost(x: Floats) -> float:
        relative = errors / scales(x)
        return np.mean(np.log(scales(x)) + (FREEDOM + 1) / 2 * np.log1p(relative**2 / FREEDOM))

    x = minimize(cost, [np.log(errors.std() / 2), 0], bounds=[(-5.5, 0), (-3, 2)]).x
    stretch = np.quantile(np.abs(errors) / scales(x), AIM) / student_quantile(LEVEL, FREEDOM)
    floor, growth = (stretch * np.exp(x)).round(4).tolist()
    return floor, growth


def fit_constants(networks: Networks, card: ReportCard) -> dict[str, float]:
    constants = START | _fit_tilt(networks, card)
    bare = {"tm_error": 0, "tm_error_growth": 1, "tc_error": 0, "tc_error_growth": 1}
    predict = cross_validated(networks, constants | bare)
    for name, table, column in (
        ("tm", "fusion.csv", "melting_point_K"),
        ("tc", "critical.csv", "Tc_K"),
    ):
        structures, buckets, measured = card.constant(table, column)
        found = getattr(batch_of(predict(structures, buckets)).data.properties, name)
        fitted = _fit_error(np.log(found.values / measured), found.error)
        constants[f"{name}_error"], constants[f"{name}_error_growth"] = fitted
    return constants


def _fit_fusion_error(networks: Networks, constants: dict[str, float], card: ReportCard) -> float:
    """The least with which the solids' intervals hold, with a measured Tm and without."""

    def holds(error: float) -> bool:
        predict = cross_validated(networks, constants | {"hfus_error": error})
        cases = (card.cases[name] for name in ("Solids", "Solids, with Tm"))
        return np.mean([case.held(case.curves(predict)) for case in cases]) >= LEVEL

    return next(filter(holds, np.arange(0.1, 0.6, 0.025).round(3).tolist()), 0.6)


def _write_reference(network: Network) -> None:
    """PyTorch's own results, for a test of the core that runs without PyTorch."""
    answers = answers_of(network.members, POLE, [Graph.of(s) for s in REFERENCE_MOLECULES])
    reference = {
        smiles: {
            "t": answers.t[i].tolist(),
            "log_atmospheres": answers.log_atmospheres[i].tolist(),
            **{name: float(np.exp(answers.logs[name][i])) for name in ("tm", "tc")},
        }
        for i, smiles in enumerate(REFERENCE_MOLECULES)
    }
    REFERENCE.write_text(json.dumps(reference, indent=1) + "\n")


def publish(folder: Path, network: Network, networks: Networks, measured: Measurements) -> None:
    card = ReportCard(folder, list(networks))
    constants = fit_constants(networks, card)
    liquids = card.cases["Liquids"].data
    by_bucket = {fold: Parameters({}, constants, each) for fold, each in networks.items()}
    store({"gnn": entry("gnn", liquids, by_bucket)})
    calibration.calibrations.cache_clear()
    constants["hfus_error"] = _fit_fusion_error(networks, constants, card)

    predict = cross_validated(networks, constants)
    print_table("Cross-validated", HEADINGS, list(card.pressures(predict)))
    print_table(
        "Its properties", ["", "Compounds", "Answered", "Result"], list(card.properties(predict))
    )
    result = score(liquids, ratios_of(liquids, card.cases["Liquids"].curves(predict)))
    size = len(examples.graphs)
    sample = Sample((), np.empty(size), examples.points, 1)
    record = {
        "data": describe_data(sample, np.ones(size, bool), LABEL),
        "validation": {"after": dataclasses.asdict(result)},
    }
    (TARGET / "gnn.json").write_text(
        Stored("gnn", Parameters({}, constants, network), record).to_json()
    )
    _write_reference(network)
