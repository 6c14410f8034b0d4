"""The measurements that accuracy is scored on, and the scores. docs/accuracy.md defines both."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl

import vapora
from vapora._base.arrays import Bools, Floats, Ints
from vapora._base.points import Groups
from vapora._curves import scores
from vapora._curves.curves import pressures_on
from vapora._curves.scores import Score

MOST_POINTS = 12
PRESSURES = {"liquid": (1e-3, 1e7), "solid": (1e-6, 1e5)}
# Buckets. The data hold few compounds of buckets 0 and 5, so each of the others is an eighth.
TEST, VALIDATION, TRAINING = (2,), (1,), (3, 4, 6, 7, 8, 9, 0, 5)
BUCKETS = TEST + VALIDATION + TRAINING


def read(folder: Path, name: str) -> pl.DataFrame:
    return pl.read_csv(folder / name, infer_schema_length=None)


def unflagged(folder: Path, name: str) -> pl.DataFrame:
    return read(folder, name).filter(pl.col("flag").is_null())


def _points(rows: pl.DataFrame, phase: str) -> pl.DataFrame:
    rows = rows.filter(
        pl.col("phase") == phase, pl.col("pressure_Pa").is_between(*PRESSURES[phase])
    )
    return rows.select("smiles", "inchikey", "name", "temperature_K", "pressure_Pa")


def bucket(inchikey: str) -> int:
    """A number from 0 to 9 that stereoisomers share, by which all tables are split alike."""
    return int(hashlib.sha256(inchikey[:14].encode()).hexdigest(), 16) % 10


@dataclass(frozen=True)
class Measurements:
    compounds: pl.DataFrame  # smiles, inchikey, name, tb, tm, bucket
    index: Ints  # The compound of each point.
    T: Floats
    P: Floats

    @property
    def smiles(self) -> list[str]:
        return self.compounds["smiles"].to_list()

    @property
    def tb(self) -> Floats:
        return self.compounds["tb"].to_numpy()

    @property
    def tm(self) -> Floats:
        return self.compounds["tm"].to_numpy()

    @property
    def buckets(self) -> Ints:
        return self.compounds["bucket"].to_numpy()

    def with_tb(self) -> "Measurements":
        return self.select(~np.isnan(self.tb))

    def select(self, compounds: Bools) -> "Measurements":
        points = compounds[self.index]
        renumbered = np.cumsum(compounds) - 1
        return Measurements(
            self.compounds.filter(compounds),
            renumbered[self.index[points]],
            self.T[points],
            self.P[points],
        )

    def select_points(self, points: Bools) -> "Measurements":
        kept = Measurements(self.compounds, self.index[points], self.T[points], self.P[points])
        return kept.select(np.bincount(kept.index, minlength=len(self.compounds)) > 0)

    def multifunctional(self) -> "Measurements":
        """The points under 10 Pa of compounds with four or more N and O atoms."""
        polar = self.compounds["smiles"].str.count_matches("[NnOo]").to_numpy()
        return self.select_points((self.P < 10) & (polar[self.index] >= 4))

    def mean_by_compound(self, values: Floats) -> Floats:
        return np.bincount(self.index, values) / np.bincount(self.index)

    def ratios(self, curves: vapora.Curves) -> Floats:
        """Estimated over measured pressure, at each point."""
        return pressures_on(curves, self.T, self.index) / self.P


def load_measurements(folder: Path, phase: str = "liquid") -> Measurements:
    measured = _points(unflagged(folder, "points.csv"), phase).filter(
        pl.len().over("inchikey") >= 3
    )
    flag = pl.col("flag")
    curves = read(folder, "curves.csv").filter(flag.is_null() | (flag == "sublimation curve"))
    computed = _points(curves, phase).join(measured, on="inchikey", how="anti")
    return gather(folder, pl.concat([measured, computed]))


def gather(folder: Path, points: pl.DataFrame) -> Measurements:
    """Up to MOST_POINTS of each compound, with its measured constants."""
    points = points.sort("inchikey", "temperature_K", "pressure_Pa")

    _, first, counts = np.unique(
        points["inchikey"].to_numpy(), return_index=True, return_counts=True
    )
    spread = [np.linspace(0, n - 1, min(n, MOST_POINTS)).round().astype(int) for n in counts]
    chosen = points[
        np.concatenate([start + rows for start, rows in zip(first, spread, strict=True)])
    ]

    compounds = points[first].select("smiles", "inchikey", "name")
    for name, table, column in (
        ("tb", "boiling_points.csv", "boiling_point_K"),
        ("tm", "fusion.csv", "melting_point_K"),
    ):
        known = unflagged(folder, table).select("inchikey", pl.col(column).alias(name))
        compounds = compounds.join(
            known.unique("inchikey", keep="first"), on="inchikey", how="left", maintain_order="left"
        )
    return Measurements(
        compounds.with_columns(bucket=pl.Series([bucket(key) for key in compounds["inchikey"]])),
        np.repeat(np.arange(len(counts)), [len(rows) for rows in spread]),
        chosen["temperature_K"].to_numpy(),
        chosen["pressure_Pa"].to_numpy(),
    )


SCORE_HEADINGS = ["Compounds", "Answered", "Median error", "Log error"]


def cells(result: Score) -> list[str]:
    return [
        str(result.compounds),
        f"{100 * result.answered:.1f} %",
        f"{100 * result.median_error:.1f} %",
        f"{result.log_error:.3f}",
    ]


def score(data: Measurements, ratios: Floats) -> Score:
    return scores.score(Groups(data.index, len(data.compounds)), ratios)


def print_table(title: str, headings: list[str], rows: list[list[str]]) -> None:
    """In Markdown, as the docs hold it."""
    print(f"\n{title}\n")
    for cells in [headings, ["---"] * len(headings), *rows]:
        print("| " + " | ".join(cells) + " |")


def load_screening(folder: Path) -> list[str]:
    with (folder / "screening.smi").open() as lines:
        return [line.split()[0] for line in lines]
