"""Rebuilds the parameter sets behind parameters="refit", and prints their cross-validation.

    python -m training.refits DATA_FOLDER

The shipped values are fitted to all compounds. The scores are on compounds left out, by bucket.
"""

import dataclasses
import json
import sys
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from training.scoring import (
    BUCKETS,
    SCORE_HEADINGS,
    Measurements,
    bucket,
    cells,
    load_measurements,
    print_table,
    score,
    unflagged,
)
from vapora import ParameterSet
from vapora._base.arrays import Floats, Ints
from vapora._base.points import Points
from vapora._base.units import ATMOSPHERE
from vapora._curves.curves import Curves, batch_of, to_curves
from vapora._curves.data import CurveData
from vapora._estimation.predict import choose_method
from vapora._estimation.run import estimator_for
from vapora._fitting.refits import TableFitter, refit_of, refit_sample
from vapora._methods import METHODS
from vapora._methods.regression import Sample
from vapora._parameters.parameters import Parameters
from vapora._parameters.tables import Row

PACKAGE = Path(__file__).parents[1] / "src/python/vapora"
TARGET = PACKAGE / "_parameters/fitted"
REFITTED = [name for name, method in METHODS.items() if method.refit and method.published().tables]
LABEL = "Fitted by the vapora project to public data; see docs/accuracy.md"

# Moller gives the logarithmic term to alcohols and acids only. These rows give it to all.
BOTH = {"B": None, "D": None}
MOLLER_ADDITIONS = (
    Row("D-all", "total", "molecule", values={"D": None}, description="Logarithmic term: constant"),
    Row(
        "small",
        "total",
        "molecule",
        times="1/n",
        values=BOTH,
        description="A term that fades with size",
    ),
    Row("size", "total", "atoms", values=BOTH, description="Heavy atom"),
    Row("aromatic-ring", "total", "aromatic-rings", values=BOTH, description="Aromatic ring"),
    Row("aliphatic-ring", "total", "aliphatic-rings", values=BOTH, description="Non-aromatic ring"),
    Row("halogens", "total", "halogen", times="1/n", values=BOTH, description="Share of halogens"),
    Row(
        "hydrogens",
        "total",
        "hydrogens",
        times="1/n",
        values=BOTH,
        description="Hydrogens per atom",
    ),
)


def starting_point(name: str) -> Parameters:
    published = METHODS[name].published()
    if name != "moller":
        return published
    table = published.tables[name]
    extended = dataclasses.replace(table, rows=table.rows + MOLLER_ADDITIONS)
    return Parameters({**published.tables, name: extended}, published.constants)


def subjects(name: str, data: Measurements) -> Measurements:
    if name != "unifac":
        return data
    return data.select(
        np.array([set(s.upper()) <= set("CH0123456789%()[]=@/\\-") for s in data.smiles])
    )


def make_sample(name: str, folder: Path, data: Measurements) -> tuple[Sample, Ints]:
    """A method that starts from Tb learns from all compounds that have one."""
    boiling = unflagged(folder, "boiling_points.csv").filter(refit_of(name).uses_tb)
    data = data.with_tb() if refit_of(name).uses_tb else subjects(name, data)
    extra = boiling.join(data.compounds, on="inchikey", how="anti").sort("inchikey")
    tb, known = extra["boiling_point_K"].to_numpy(), len(data.compounds)
    index = np.append(data.index, known + np.arange(len(tb)))
    points = Points(
        index,
        known + len(tb),
        np.append(data.T, tb),
        np.append(data.P, np.full(len(tb), ATMOSPHERE)),
    )
    buckets = np.append(data.buckets, [bucket(key) for key in extra["inchikey"]])
    return Sample((*data.smiles, *extra["smiles"]), np.append(data.tb, tb), points, 2), buckets


def fit_all(name: str, folder: Path, data: Measurements) -> ParameterSet:
    return refit_sample(
        name, make_sample(name, folder, data)[0], starting_point(name), (), {}, 0, LABEL
    )[0]


def fit_folds(name: str, folder: Path, data: Measurements) -> dict[int, Parameters]:
    """For each bucket, the parameters fitted without it."""
    sample, buckets = make_sample(name, folder, data)
    fitter = TableFitter(name, sample, starting_point(name), (), {})
    return {fold: fitter.fit(buckets != fold)[0] for fold in BUCKETS}


def curves_of(name: str, parameters: Parameters, data: Measurements, with_tb: bool) -> Curves:
    """A method that takes no boiling point gets it as an anchor."""
    inputs = {"tb": data.tb} if with_tb else {}
    if with_tb and "tb" not in choose_method(name, None).inputs:
        inputs = {
            "anchor_temperature": data.tb,
            "anchor_pressure": np.full(len(data.tb), ATMOSPHERE),
        }
    sample = Sample(
        tuple(data.smiles), data.tb, Points(data.index, len(data.tb), data.T, data.P), 2
    )
    return to_curves(estimator_for(choose_method(name, None), sample)(parameters, inputs))


def held_out(
    name: str, by_bucket: Mapping[int, Parameters], data: Measurements, with_tb: bool
) -> tuple[CurveData, Floats]:
    """Each compound's curve by its bucket's parameters, and estimated over measured pressure."""
    merged, ratios = None, np.full(len(data.T), np.nan)
    for fold, parameters in by_bucket.items():
        curves, own = curves_of(name, parameters, data, with_tb), data.buckets == fold
        ratios = np.where(own[data.index], data.ratios(curves), ratios)
        rows = np.flatnonzero(own)
        merged = (
            batch_of(curves).data
            if merged is None
            else merged.put(rows, batch_of(curves).data.take(rows))
        )
    return merged, ratios


def compare(
    name: str, by_bucket: Mapping[int, Parameters], data: Measurements, with_tb: bool
) -> list[str]:
    before = data.ratios(curves_of(name, METHODS[name].published(), data, with_tb))
    _, after = held_out(name, by_bucket, data, with_tb)
    both = np.isfinite(data.mean_by_compound(before + after))
    shared = (cells(score(data.select(both), r[both[data.index]])) for r in (before, after))
    return [
        f"`{name}`, with Tb" if with_tb else f"`{name}`",
        *cells(score(data, after)),
        *(", ".join(c[2:]) for c in shared),
    ]


def main(folder: Path) -> None:
    data, rows, overlaps = load_measurements(folder), [], {}
    for name in REFITTED:
        fit_all(name, folder, data).save(TARGET / f"{name}.json")
        overlaps[name] = TableFitter(
            name, make_sample(name, folder, data)[0], starting_point(name), (), {}
        ).overlaps()
        by_fold = fit_folds(name, folder, data)
        if refit_of(name).uses_tb:
            rows.append(compare(name, by_fold, data.with_tb(), with_tb=True))
        rows.append(compare(name, by_fold, subjects(name, data), with_tb=False))
    (PACKAGE / "_fitting/overlaps.json").write_text(json.dumps(overlaps) + "\n")
    print_table(
        "Refits, cross-validated",
        ["Method", *SCORE_HEADINGS, "Published, where both answer", "Refit, there"],
        rows,
    )


if __name__ == "__main__":
    with np.errstate(all="ignore"):
        main(Path(sys.argv[1]))
