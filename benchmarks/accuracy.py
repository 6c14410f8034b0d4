"""Every figure of docs/accuracy.md that does not come from a training script.

    python -m benchmarks.accuracy DATA_FOLDER [--worst METHOD]

`--worst` lists a method's 50 worst compounds and its commonest refusals instead.
"""

import argparse
import warnings
from collections import Counter
from pathlib import Path

import numpy as np
import polars as pl
from rdkit import Chem

import vapora
from training.report_card import percent
from training.scoring import (
    SCORE_HEADINGS,
    TEST,
    cells,
    having,
    in_buckets,
    load_measurements,
    points_where,
    print_table,
    ratios_of,
    unflagged,
)
from vapora._base.arrays import Floats
from vapora._base.measurements import Measurements
from vapora._curves.scores import score

BANDS = {
    "Under 10 Pa": (0, 10, 25.7),
    "10 Pa to 10 kPa": (10, 1e4, 9.8),
    "10 to 500 kPa": (1e4, 5e5, 2.3),
    "Over 500 kPa": (5e5, np.inf, 5.0),
    "All": (0, np.inf, 5.0),
}
# A compound belongs to the first class that it has an atom of. The figures are the thesis's.
CLASSES = {
    "Silicon": ("[Si]", 4.7),
    "Sulfur": ("[#16]", 3.5),
    "Nitrogen": ("[#7]", 5.3),
    "Oxygen": ("[#8]", 6.5),
    "Halogen": ("[F,Cl,Br,I]", 3.3),
    "Other": ("[!#6]", None),
    "Hydrocarbons": ("[#6]", 4.1),
}


def predict(data: Measurements, method: str, with_tb: bool, **keywords: str) -> vapora.Curves:
    return vapora.predict(
        data.structures, method, data.constants["tb"] if with_tb else None, **keywords
    )


def all_methods(data: Measurements) -> None:
    rows = []
    for method in (method for method in vapora.methods() if method.name != "gnn"):
        for with_tb in (False, True) if "tb" in method.inputs else (False,):
            own = having(data, "tb") if with_tb else data
            curves = predict(own, method.name, with_tb)
            ratios, is_ok = ratios_of(own, curves), curves.flags(own.t, index=own.index) == 0
            unmarked = cells(score(points_where(own, is_ok), ratios[is_ok]))[2]
            rows.append(
                [
                    f"`{method.name}`",
                    "SMILES and Tb" if with_tb else "SMILES",
                    *cells(score(own, ratios))[1:],
                    unmarked,
                ]
            )
    print_table(
        "The published methods",
        ["Method", "Input", *SCORE_HEADINGS[1:], "Median error where `ok`"],
        rows,
    )


def beside_the_thesis(data: Measurements) -> None:
    errors = np.abs(ratios_of(data, predict(data, "moller", True)) - 1)

    def row(name: str, chosen: np.ndarray, thesis: float | None) -> list[str]:
        own = errors[chosen & ~np.isnan(errors)]
        return [
            name,
            str(own.size),
            percent(own.mean()),
            percent(np.median(own)),
            f"{thesis} %" if thesis else "",
        ]

    rows = [
        row(name, (low < data.p) & (high >= data.p), thesis)
        for name, (low, high, thesis) in BANDS.items()
    ]
    queries = {name: Chem.MolFromSmarts(smarts) for name, (smarts, _) in CLASSES.items()}
    classes = np.array(
        [
            next(name for name, query in queries.items() if mol.HasSubstructMatch(query))
            for mol in map(Chem.MolFromSmiles, data.structures)
        ]
    )
    rows += [
        row(name, classes[data.index] == name, thesis) for name, (_, thesis) in CLASSES.items()
    ]
    print_table(
        "Moller with measured Tb, point by point",
        ["Points", "Number", "Mean error", "Median error", "The thesis's mean"],
        rows,
    )


def derived_quantities(folder: Path) -> None:
    boiling = unflagged(folder, "boiling_points.csv").select("inchikey", tb="boiling_point_K")

    def row(name: str, ratios: Floats, compounds: pl.Series, thesis: str) -> list[str]:
        errors = pl.DataFrame({"compound": compounds, "error": np.abs(ratios - 1)}).fill_nan(None)
        by_compound = errors.group_by("compound").mean()["error"]
        return [
            name,
            str(len(by_compound)),
            percent(by_compound.is_not_null().mean()),
            percent(by_compound.median()),
            percent(errors["error"].mean()),
            thesis,
        ]

    liquids = unflagged(folder, "hvap298.csv").join(boiling, on="inchikey")
    enthalpy = vapora.predict(liquids["smiles"], "moller", liquids["tb"]).enthalpy(298.15)
    rows = [
        row(
            "Enthalpy of vaporisation at 298.15 K",
            enthalpy / liquids["hvap298_J_mol"].to_numpy(),
            liquids["inchikey"],
            "3.5 %",
        )
    ]

    fusion = (
        unflagged(folder, "fusion.csv")
        .select("inchikey", tm="melting_point_K", hfus="hfus_J_mol")
        .drop_nulls()
    )
    solids = unflagged(folder, "points.csv").filter(pl.col("phase") == "solid")
    curves = pl.read_csv(folder / "curves.csv").filter(pl.col("flag") == "sublimation curve")
    for name, table in (("Solids, measured points", solids), ("Solids, published curves", curves)):
        table = (
            table.join(boiling, on="inchikey")
            .join(fusion, on="inchikey")
            .filter(pl.col("temperature_K") <= pl.col("tm"))
        )
        liquid = vapora.predict(table["smiles"], "moller", table["tb"])
        for variant, hfus in (("", table["hfus"]), (", by Walden's rule", None)):
            pressure = liquid.solid(table["tm"], hfus).pressure(
                table["temperature_K"], index=np.arange(len(table))
            )
            rows.append(
                row(
                    name + variant,
                    pressure / table["pressure_Pa"].to_numpy(),
                    table["inchikey"],
                    "" if variant else "21.1 %",
                )
            )
    print_table(
        "From Moller's curves, with measured Tb",
        ["Quantity", "Compounds", "Answered", "Median error", "Mean error", "The thesis's mean"],
        rows,
    )


def intervals(test: Measurements) -> None:
    rows = []
    for info in (info for info in vapora.methods() if info.name not in ("trc-qspr", "gnn")):
        method, takes_tb = info.name, "tb" in info.inputs
        row = [f"`{method}`"]
        for with_tb in (False, True):
            data = having(test, "tb") if with_tb else test
            if with_tb and not takes_tb:
                row += ["", "", ""]
                continue
            low, high = predict(data, method, with_tb).interval(data.t, index=data.index)
            holds, answered = (low <= data.p) & (high >= data.p), ~np.isnan(low)
            deep = holds[answered & (data.p < 10)]
            row += [
                percent(holds[answered].mean()),
                percent(deep.mean()) if deep.size else "",
                f"×{np.nanmedian(high / low):.2f}",
            ]
        rows.append(row)
    print_table(
        "90 % intervals on the test compounds",
        [
            "Method",
            "Held",
            "Under 10 Pa",
            "High over low",
            "Held, with Tb",
            "Under 10 Pa",
            "High over low",
        ],
        rows,
    )


def series() -> None:
    families = {
        "n-Alkanes": ("C{}C", "C", 28, 58),
        "1-Alkanols": ("C{}CO", "C", 28, 58),
        "Diacids": ("OC(=O){}C(=O)O", "C", 28, 58),
        "Polyols": ("OC{}CO", "C(O)", 4, 8),
    }
    methods = ("gnn", "moller", "simpol", "evaporation")
    rows = []
    for name, (pattern, unit, first, last) in families.items():
        members = [pattern.format(unit * n) for n in range(first, last + 1)]
        steps = [
            np.diff(np.log10(vapora.predict(members, method).pressure(298.15)))
            for method in methods
        ]
        rows.append(
            [
                name,
                *(
                    f"{np.nanmin(s):.2f} to {np.nanmax(s):.2f}" if np.isfinite(s).any() else ""
                    for s in steps
                ),
            ]
        )
    print_table(
        "The change in log10 P at 298.15 K for each unit, from C30 to C60 and from six to ten OH",
        ["Series", *(f"`{m}`" for m in methods)],
        rows,
    )


def worst(data: Measurements, method: str) -> None:
    curves = predict(data, method, False)
    bias = data.means(np.log10(ratios_of(data, curves)))
    order = np.argsort(-np.nan_to_num(np.abs(bias)))[:50]
    print_table(
        "The worst compounds",
        ["SMILES", "Bias in log10 P", "Caution"],
        [[data.structures[i], f"{bias[i]:.2f}", curves.caution[i]] for i in order],
    )
    refusals = Counter(curves.reason[~curves.ok])
    print_table(
        "The commonest refusals",
        ["Reason", "Compounds"],
        [[reason, str(count)] for reason, count in refusals.most_common(20)],
    )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--worst", metavar="METHOD")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    data = load_measurements(arguments.folder)
    if arguments.worst:
        worst(data, arguments.worst)
        return
    test = in_buckets(data, TEST)
    all_methods(data)
    beside_the_thesis(having(data, "tb"))
    derived_quantities(arguments.folder)
    intervals(test)
    series()


if __name__ == "__main__":
    main()
