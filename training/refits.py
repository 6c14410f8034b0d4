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
import polars as pl

from training.scoring import (
    BUCKETS,
    SCORE_HEADINGS,
    bucket,
    cells,
    having,
    load_measurements,
    print_table,
    ratios_of,
    unflagged,
)
from vapora import ParameterSet
from vapora._base.arrays import Floats
from vapora._base.measurements import Measurements
from vapora._base.units import ATMOSPHERE
from vapora._curves.curves import Curves, batch_of, to_curves
from vapora._curves.data import CurveData
from vapora._curves.scores import score
from vapora._estimation.predict import choose_method
from vapora._estimation.run import curves_for
from vapora._fitting.refits import TableFitter, refit_of, refit_to
from vapora._methods import METHODS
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
    return data.of_compounds(
        np.array([set(s.upper()) <= set("CH0123456789%()[]=@/\\-") for s in data.structures])
    )


def to_fit(name: str, folder: Path, data: Measurements) -> Measurements:
    """A method that starts from Tb learns from all compounds that have one."""
    boiling = unflagged(folder, "boiling_points.csv").filter(refit_of(name).uses_tb)
    data = having(data, "tb") if refit_of(name).uses_tb else subjects(name, data)
    is_known = pl.col("inchikey").is_in(data.constants["inchikey"].tolist())
    extra = boiling.filter(~is_known).sort("inchikey")
    tb, size = extra["boiling_point_K"].to_numpy(), data.size + len(extra)
    further = Measurements(np.arange(data.size, size), size, tb, np.full(len(tb), ATMOSPHERE))
    constants = {"tb": tb, "bucket": [bucket(key) for key in extra["inchikey"]]}
    return dataclasses.replace(
        data.joined(further),
        size=size,
        structures=(*data.structures, *extra["smiles"]),
        constants={name: np.append(data.constants[name], own) for name, own in constants.items()},
    )


def fit_all(name: str, folder: Path, data: Measurements) -> ParameterSet:
    return refit_to(name, to_fit(name, folder, data), starting_point(name), (), {}, 0, LABEL, 2)[0]


def fit_folds(name: str, folder: Path, data: Measurements) -> dict[int, Parameters]:
    """For each bucket, the parameters fitted without it."""
    own = to_fit(name, folder, data)
    fitter = TableFitter(name, own, starting_point(name), (), {}, 2)
    return {fold: fitter.fit(own.constants["bucket"] != fold)[0] for fold in BUCKETS}


def curves_of(name: str, parameters: Parameters, data: Measurements, with_tb: bool) -> Curves:
    """A method that takes no boiling point gets it as an anchor."""
    inputs = {"tb": data.constants["tb"]} if with_tb else {}
    if with_tb and "tb" not in choose_method(name, None).inputs:
        inputs = {
            "anchor_temperature": data.constants["tb"],
            "anchor_pressure": np.full(len(data.constants["tb"]), ATMOSPHERE),
        }
    return to_curves(curves_for(choose_method(name, None), data, 2)(parameters, inputs))


def held_out(
    name: str, by_bucket: Mapping[int, Parameters], data: Measurements, with_tb: bool
) -> tuple[CurveData, Floats]:
    """Each compound's curve by its bucket's parameters, and estimated over measured pressure."""
    merged, ratios = None, np.full(len(data.t), np.nan)
    for fold, parameters in by_bucket.items():
        curves, own = curves_of(name, parameters, data, with_tb), data.constants["bucket"] == fold
        ratios = np.where(own[data.index], ratios_of(data, curves), ratios)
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
    before = ratios_of(data, curves_of(name, METHODS[name].published(), data, with_tb))
    _, after = held_out(name, by_bucket, data, with_tb)
    both = np.isfinite(data.means(before + after))
    shared = (cells(score(data.of_compounds(both), r[both[data.index]])) for r in (before, after))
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
            name, to_fit(name, folder, data), starting_point(name), (), {}, 2
        ).overlaps()
        by_fold = fit_folds(name, folder, data)
        if refit_of(name).uses_tb:
            rows.append(compare(name, by_fold, having(data, "tb"), with_tb=True))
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
