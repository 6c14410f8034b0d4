"""The measurements in the data folder, as the network learns from them."""

from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl

import vapora
from training.scoring import bucket, read, unflagged
from vapora._base.measurements import Kind, Measurements
from vapora._base.units import ATMOSPHERE
from vapora._chem.structures import screen
from vapora._fitting.training.curriculum import STEP_TEMPERATURES, Curriculum, Step
from vapora._fitting.training.graphs import Graph

MOST_POINTS = 10  # Of one compound from one source.


class Source(NamedTuple):
    kind: int
    weight: float  # Of all of a compound's points from it.
    chance: float  # That a compound with no better source is drawn in a round.


SOURCES = {
    "measured": Source(Kind.LIQUID, 1.0, 1.0),
    "curve": Source(Kind.LIQUID, 1.0, 1.0),
    "pcsaft": Source(Kind.LIQUID, 0.8, 1.0),
    "boiling": Source(Kind.LIQUID, 0.7, 0.8),
    "low volatility": Source(Kind.LIQUID, 0.7, 1.0),
    "room": Source(Kind.LIQUID, 0.4, 1.0),
    "solid": Source(Kind.SOLID, 2.1, 1.0),
    "room solid": Source(Kind.SOLID, 1.35, 1.0),
    "compiled boiling": Source(Kind.LIQUID, 0.35, 0.3),
    "distillation": Source(Kind.LIQUID, 0.3, 0.6),
    "compiled room": Source(Kind.EITHER, 0.15, 0.25),
    "Besel 2023": Source(Kind.COMPUTED, 0.2, 0.04),
    "Wang 2017": Source(Kind.COMPUTED + 1, 0.2, 0.12),
}
CURVE_BESIDE_MEASUREMENTS = 0.3
CHANCE_WITH_CONSTANTS, CHANCE_WITH_MELTING_ALONE = 0.5, 0.25
# The table and the column of each constant.
CONSTANTS = {
    "tb": ("boiling_points.csv", "boiling_point_K"),
    "tm": ("fusion.csv", "melting_point_K"),
    "hfus": ("fusion.csv", "hfus_J_mol"),
    "tc": ("critical.csv", "Tc_K"),
    "pc": ("critical.csv", "Pc_Pa"),
    "hvap": ("hvap298.csv", "hvap298_J_mol"),
    "hsub": ("hsub298.csv", "hsub298_J_mol"),
}
SERIES = (
    "C{}C",
    "C{}CO",
    "OC(=O){}C(=O)O",
    "C{}C(=O)O",
    "OC{}CO",
    "C{}C(=O)OC",
    "C{}C(C)=O",
    "C{}C=C",
    "C{}C=O",
)


def _points(folder: Path) -> pl.DataFrame:
    def phase(rows: pl.DataFrame, name: str) -> pl.DataFrame:
        return rows.filter(pl.col("phase") == name)

    def boiling(rows: pl.DataFrame) -> pl.DataFrame:
        return rows.with_columns(temperature_K="boiling_point_K", pressure_Pa=ATMOSPHERE)

    def new_to(known: pl.DataFrame, name: str) -> pl.DataFrame:
        return read(folder, name).join(known, on="inchikey", how="anti")

    measured, room = unflagged(folder, "points.csv"), unflagged(folder, "vp298.csv")
    curves, tb = (
        phase(unflagged(folder, "curves.csv"), "liquid"),
        unflagged(folder, CONSTANTS["tb"][0]),
    )
    sublimation = read(folder, "curves.csv").filter(pl.col("flag") == "sublimation curve")
    with_pressures = pl.concat([rows.select("inchikey") for rows in (measured, room, curves)])
    computed = read(folder, "secondary/computed.csv")
    tables = [
        ("measured", phase(measured, "liquid")),
        ("curve", curves),
        ("pcsaft", read(folder, "secondary/pcsaft_curves.csv")),
        ("boiling", boiling(tb)),
        ("low volatility", read(folder, "low_volatility.csv")),
        ("room", phase(room, "liquid")),
        ("solid", phase(measured, "solid")),
        ("solid", sublimation),
        ("room solid", phase(room, "solid")),
        ("compiled boiling", boiling(new_to(tb, "secondary/boiling_points.csv"))),
        ("distillation", read(folder, "secondary/reduced_boiling_points.csv")),
        ("compiled room", new_to(with_pressures, "secondary/vp298.csv")),
        *((name, rows) for (name,), rows in computed.group_by("source", maintain_order=True)),
    ]
    t, p = pl.col("temperature_K").cast(float), pl.col("pressure_Pa").cast(float)
    points = pl.concat(
        rows.select("smiles", "inchikey", t=t, p=p, source=pl.lit(name)) for name, rows in tables
    )
    return points.drop_nulls().filter(pl.col("p") > 0)


def _thinned_and_weighted(points: pl.DataFrame) -> pl.DataFrame:
    series, source = ("inchikey", "source"), pl.col("source")
    size = pl.len().over(series)
    place = pl.int_range(pl.len()).over(series) * (MOST_POINTS - 1) // (size - 1).clip(1)
    points = (
        points.sort(*series, "t", "p")
        .with_columns(place=place)
        .unique([*series, "place"], keep="first", maintain_order=True)
    )

    def of_source(field: str) -> pl.Expr:
        return source.replace_strict({name: getattr(s, field) for name, s in SOURCES.items()})

    is_measured = (source == "measured").sum().over("inchikey") >= 3
    has_curve = (source == "curve").any().over("inchikey")
    weight = (
        pl.when((source == "curve") & is_measured)
        .then(CURVE_BESIDE_MEASUREMENTS)
        .when((source == "pcsaft") & (is_measured | has_curve))
        .then(CURVE_BESIDE_MEASUREMENTS)
        .when((source == "measured") & ~is_measured)
        .then(SOURCES["room"].weight)
        .otherwise(of_source("weight"))
    )
    return points.with_columns(
        weight=weight / size, kind=of_source("kind"), chance=of_source("chance")
    )


def _steps() -> list[Step]:
    """Where there are no data, two group methods teach how the pressure falls along a series."""
    pairs = [
        (pattern.format("C" * n), pattern.format("C" * (n + 6)))
        for pattern in SERIES
        for n in range(16, 60, 2)
    ]
    pairs += pairs[: 3 * 22]  # Alkanes, alkanols and diacids count double.
    polyols = [("OC" + "C(O)" * n + "CO", "OC" + "C(O)" * (n + 1) + "CO") for n in range(1, 10)]
    pairs += polyols * 10 + polyols[:1] * 30  # From glycerol on, the data alone give a steep step.
    steps = []
    for pair in pairs:
        log_p = np.mean(
            [
                np.log(vapora.predict(pair, m).pressure(STEP_TEMPERATURES))
                for m in ("simpol", "evaporation")
            ],
            axis=0,
        )
        steps.append(Step((Graph.of(pair[0]), Graph.of(pair[1])), log_p[1] - log_p[0]))
    return steps


def load_curriculum(folder: Path, left_out: Collection[int]) -> Curriculum:
    """Of the compounds outside some buckets."""
    points = _thinned_and_weighted(_points(folder))
    constants = [
        unflagged(folder, table)
        .select("smiles", "inchikey", pl.col(column).cast(float).alias(name))
        .filter(pl.col(name) > 0)
        .unique("inchikey", keep="first")
        for name, (table, column) in CONSTANTS.items()
    ]
    melting = unflagged(folder, "melting_points.csv").select(
        "smiles", "inchikey", tm="melting_point_K"
    )
    chances = [
        points.select("smiles", "inchikey", "chance"),
        *(table.select("smiles", "inchikey", chance=CHANCE_WITH_CONSTANTS) for table in constants),
        melting.select("smiles", "inchikey", chance=CHANCE_WITH_MELTING_ALONE),
    ]
    compounds = (
        pl.concat(chances)
        .group_by("inchikey")
        .agg(pl.col("smiles").first(), pl.col("chance").max())
        .sort("inchikey")
    )
    readable = ~screen(tuple(compounds["smiles"]), [], 1).reason.present
    is_left_out = np.isin([bucket(key) for key in compounds["inchikey"]], list(left_out))
    compounds = compounds.filter(readable & ~is_left_out)
    for table in constants:
        compounds = compounds.join(
            table.drop("smiles"), on="inchikey", how="left", maintain_order="left"
        )
    further = melting.unique("inchikey", keep="first").select("inchikey", further="tm")
    compounds = compounds.join(further, on="inchikey", how="left", maintain_order="left")
    compounds = compounds.with_columns(tm=pl.coalesce("tm", "further")).drop("further")
    points = points.join(
        compounds.with_row_index().select("inchikey", "index"), on="inchikey", maintain_order="left"
    )
    measured = Measurements(
        points["index"].to_numpy().astype(np.int64),
        len(compounds),
        points["t"].to_numpy(),
        points["p"].to_numpy(),
        points["kind"].to_numpy().astype(np.int64),
        weight=points["weight"].to_numpy(),
        structures=tuple(compounds["smiles"]),
        constants={name: compounds[name].to_numpy() for name in CONSTANTS},
    )
    graphs = [Graph.of(smiles) for smiles in measured.structures]
    return Curriculum(measured, graphs, compounds["chance"].to_numpy(), _steps())
