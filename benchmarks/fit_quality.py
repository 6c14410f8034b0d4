"""How good the curve fits and the data validation are, on points.csv.

python -m benchmarks.fit_quality DATA_FOLDER
"""

import sys
import warnings
from pathlib import Path

import numpy as np
import polars as pl
from scipy.optimize import least_squares

import vapora
from training.scoring import print_table, read, unflagged
from vapora._base.arrays import Floats
from vapora._base.points import Points
from vapora._curves.curves import batch_of
from vapora._fitting.series import check_series


def load_series(folder: Path) -> Points:
    """The liquids with ten points over 40 K."""
    t = pl.col("temperature_K")
    rows = unflagged(folder, "points.csv").filter(pl.col("phase") == "liquid")
    rows = rows.filter(pl.len().over("inchikey") >= 10, (t.max() - t.min()).over("inchikey") >= 40)
    return Points.of(rows["temperature_K"], rows["pressure_Pa"], rows["inchikey"].rank("dense") - 1)


def scipy_antoine(t: Floats, log_p: Floats, **options: float):
    """From a straight line at a typical C, with the analytic Jacobian."""
    slope, intercept = np.polyfit(1 / (t - 40), log_p, 1)
    return least_squares(
        lambda k: k[0] - k[1] / (t + k[2]) - log_p,
        [intercept, -slope, -40.0],
        lambda k: np.column_stack([np.ones_like(t), -1 / (t + k[2]), k[1] / (t + k[2]) ** 2]),
        method="lm",
        **options,
    )


def share_matching_scipy(points: Points) -> float:
    ours = points.sums(vapora.fit(points.t, points.p, points.index).residuals ** 2)
    own = (points.select(points.index == compound) for compound in range(points.size))
    theirs = np.array([2 * scipy_antoine(p.t, np.log(p.p)).cost for p in own])
    return float(np.mean(ours <= theirs * (1 + 1e-6) + 1e-18))


def outlier_rates(points: Points) -> tuple[float, float]:
    """The shares marked of the 5 % of points that are spoilt, and of the rest."""
    spoilt = np.random.default_rng(0).random(len(points)) < 0.05
    marked = vapora.fit(
        points.t, points.p * np.where(spoilt, 7.5, 1), points.index, robust=True
    ).outliers
    return float(marked[spoilt].mean()), float(marked[~spoilt].mean())


def findings_by_flag(folder: Path) -> pl.DataFrame:
    rows = read(folder, "points.csv").filter(
        pl.col("phase") == "liquid", pl.col("flag").ne_missing("duplicate")
    )
    points = Points.of(
        rows["temperature_K"], rows["pressure_Pa"], rows["inchikey"].rank("dense") - 1
    )
    estimates = vapora.predict(rows["smiles"].gather(np.unique(points.index, return_index=True)[1]))
    check = check_series(
        points, rows["doi"].fill_null("").rank("dense").to_numpy().astype(int), batch_of(estimates)
    )
    in_series = check.findings.take(check.series)
    outliers = vapora.fit(points.t, points.p, points.index, robust=True).outliers
    return rows.with_columns(
        finding=in_series.to_series(""),
        series=in_series.present,
        outlier=outliers,
        either=in_series.present | outliers,
    )


def main(folder: Path) -> None:
    warnings.simplefilter("ignore", vapora.VaporaWarning)
    points = load_series(folder)
    found, false = outlier_rates(points)
    shares = {
        "SciPy's minimum matched or bettered": share_matching_scipy(points),
        "Spoilt points found": found,
        "Other points marked": false,
    }
    print_table(
        f"Antoine fits of {points.size} compounds",
        ["Check", "Share"],
        [[name, f"{100 * x:.1f} %"] for name, x in shares.items()],
    )

    flags = (
        findings_by_flag(folder)
        .group_by(pl.col("flag").fill_null("none"))
        .agg(pl.len(), pl.mean("series", "outlier", "either"))
        .sort("flag")
    )
    rows = [
        [flag, str(count), *(f"{100 * x:.1f} %" for x in shares)]
        for flag, count, *shares in flags.iter_rows()
    ]
    print_table(
        "The rows of points.csv, by their flag",
        ["Flag", "Rows", "In a named series", "Outlier", "Either"],
        rows,
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
