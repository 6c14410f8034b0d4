"""The scores of a network, as docs/accuracy.md gives them."""

import itertools
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from training.scoring import (
    SCORE_HEADINGS,
    bucket,
    cells,
    gather,
    having,
    in_buckets,
    load_measurements,
    multifunctional,
    points_where,
    polar_atoms,
    ratios_of,
    read,
    unflagged,
    well_measured,
)
from vapora import Curves, Flag
from vapora._base.arrays import Floats, Ints
from vapora._base.measurements import Measurements
from vapora._chem.structures import screen
from vapora._curves.curves import batch_of
from vapora._curves.scores import score

# From structures, their buckets and the keywords of `predict`.
Predictor = Callable[..., Curves]
_HELD = "Inside the 90 % interval"
# By the name of the method of ReportCard that gives the rows.
HEADINGS = {
    "pressures": ["Case", *SCORE_HEADINGS, _HELD],
    "properties": ["", "Compounds", "Answered", "Result"],
    "bands": ["Estimated pressure", "Compounds", "Log error", "Decades either way", _HELD],
    "sizes": ["Molecules", "Compounds", "Log error", "Decades either way", _HELD],
}
_BANDS = {"Under 1 µPa": 1e-6, "1 µPa to 1 mPa": 1e-3, "1 mPa to 1 Pa": 1.0, "Over 1 Pa": np.inf}
_SIZES = {
    ("atoms", "heavy atoms"): (1, 11, 21, 29, 1000),
    ("polar", "N and O atoms"): (0, 3, 7, 9, 1000),
}


def mean_over_compounds(column: str) -> pl.Expr:
    """Of some rows of `ReportCard.points`."""
    weight = 1 / pl.col("points")
    return ((pl.col(column) * weight).sum() / weight.sum()).alias(column)


def _summary(title: str, points: pl.DataFrame) -> list[str]:
    means = points.select(map(mean_over_compounds, ("error", "width", "is_held")))
    error, width, held = (np.nan if mean is None else mean for mean in means.row(0))
    compounds = points.n_unique(["case", "compound"])
    return [title, str(compounds), f"{error:.2f}", f"{width:.2f}", percent(held)]


def percent(share: float) -> str:
    return f"{100 * share:.1f} %"


@dataclass(frozen=True)
class Case:
    data: Measurements
    keywords: dict[str, Any]

    def curves(self, predict: Predictor) -> Curves:
        return predict(self.data.structures, self.data.constants["bucket"], **self.keywords)

    def held(self, curves: Curves) -> float:
        data = self.data
        low, high = batch_of(curves).interval(data.index, data.t, 0.9)
        return float(((low <= data.p) & (high >= data.p))[~np.isnan(low)].mean())


class ReportCard:
    def __init__(self, folder: Path, buckets: Collection[int]) -> None:
        def own(data: Measurements) -> Measurements:
            return in_buckets(data, buckets)

        self._folder, self._buckets = folder, list(buckets)
        liquids, solids = (own(load_measurements(folder, phase)) for phase in ("liquid", "solid"))
        boiling, melting = having(liquids, "tb"), having(solids, "tm")
        room = own(gather(folder, unflagged(folder, "vp298.csv")))
        self.cases = {
            "Liquids": Case(liquids, {}),
            "Well-measured liquids": Case(well_measured(folder, liquids), {}),
            "Liquids, with Tb": Case(boiling, {"tb": boiling.constants["tb"]}),
            "Liquids under 10 Pa": Case(points_where(liquids, liquids.p < 10), {}),
            "Multifunctional": Case(multifunctional(liquids), {}),
            "Solids": Case(solids, {"phase": "solid"}),
            # A few points lie just above the tabulated Tm, where the solid's curve has ended.
            "Solids, with Tm": Case(melting, {"phase": "stable", "tm": melting.constants["tm"]}),
            "Room temperature": Case(room, {"phase": "stable"}),
        }

    def pressures(self, predict: Predictor) -> Iterator[list[str]]:
        for name, case in self.cases.items():
            curves = case.curves(predict)
            yield [
                name,
                *cells(score(case.data, ratios_of(case.data, curves))),
                percent(case.held(curves)),
            ]

    def points(self, predict: Predictor) -> pl.DataFrame:
        """The answered points of the cases from structure alone. Errors and widths are in log10."""

        def of_case(name: str) -> pl.DataFrame:
            data, curves = self.cases[name].data, self.cases[name].curves(predict)
            low, high = batch_of(curves).interval(data.index, data.t, 0.9)
            ratios = ratios_of(data, curves)
            columns = {
                "case": name,
                "compound": data.index,
                "points": data.counts()[data.index],
                "atoms": screen(tuple(data.structures), [], 1).atoms[data.index],
                "polar": polar_atoms(data)[data.index],
                "band": np.searchsorted(list(_BANDS.values()), ratios * data.p),
                "error": np.abs(np.log10(ratios)),
                "width": np.log10(high / low) / 2,
                "is_held": (low <= data.p) & (high >= data.p),
            }
            return pl.DataFrame(columns).filter(np.isfinite(columns["width"]))

        return pl.concat(map(of_case, ("Liquids", "Solids", "Room temperature")))

    def bands(self, predict: Predictor) -> Iterator[list[str]]:
        points = self.points(predict)
        for band, title in enumerate(_BANDS):
            yield _summary(title, points.filter(band=band))

    def sizes(self, predict: Predictor) -> Iterator[list[str]]:
        points = self.points(predict)
        for (count, noun), edges in _SIZES.items():
            for least, end in itertools.pairwise(edges):
                title = f"{least} or more" if end == edges[-1] else f"{least} to {end - 1}"
                own = points.filter(pl.col(count).is_between(least, end - 1))
                yield _summary(f"{title} {noun}", own)

    def constant(self, table: str, column: str) -> tuple[list[str], Ints, Floats]:
        """The structures that have it, their buckets, and its values."""
        rows = unflagged(self._folder, table).filter(pl.col(column) > 0)
        buckets = np.array([bucket(key) for key in rows["inchikey"]])
        own = np.isin(buckets, self._buckets)
        return rows["smiles"].filter(own).to_list(), buckets[own], rows[column].to_numpy()[own]

    def properties(self, predict: Predictor) -> Iterator[list[str]]:
        for name, table, column in (
            ("Tm", "fusion.csv", "melting_point_K"),
            ("Tm, as in `melting_points.csv`", "melting_points.csv", "melting_point_K"),
            ("Tb", "boiling_points.csv", "boiling_point_K"),
            ("Tc", "critical.csv", "Tc_K"),
            ("Pc", "critical.csv", "Pc_Pa"),
        ):
            structures, buckets, measured = self.constant(table, column)
            error = np.abs(getattr(predict(structures, buckets), name[:2].lower()) - measured)
            size = (
                percent(np.nanmean(error / measured))
                if name == "Pc"
                else f"{np.nanmean(error):.1f} K"
            )
            yield [
                f"Mean error of {name}",
                str(len(error)),
                percent(np.isfinite(error).mean()),
                size,
            ]

        near = self._near_the_critical_point()
        for title, keywords in (("", {}), (", with Tb", {"tb": near.constants["tb"]})):
            result = cells(
                score(
                    near,
                    ratios_of(near, predict(near.structures, near.constants["bucket"], **keywords)),
                )
            )
            yield [f"Median error at 0.95 Tc{title}", *result[:3]]

        for name in ("Solids", "Liquids"):
            data = self.cases[name].data
            flags = Case(data, {}).curves(predict).flags(data.t, index=data.index)
            marked = np.mean(flags & Flag.SOLID != 0)
            yield [
                f"{name}' points marked as solid",
                str(data.size),
                "",
                percent(marked),
            ]

    def _near_the_critical_point(self) -> Measurements:
        """From the published Wagner curves."""
        rows = read(self._folder, "curve_coefficients.csv").filter(pl.col("flag").is_null())
        points = []
        for name, equation in (("wagner_2.5_5", "wagner-2.5-5"), ("wagner_3_6", "wagner-3-6")):
            own = rows.filter(pl.col("equation") == name)
            t = 0.95 * own["Tc_K"].to_numpy()
            curves = Curves.from_coefficients(
                equation, tc=own["Tc_K"], pc=own["Pc_Pa"], **{k: own[k] for k in "ABCD"}
            )
            points.append(
                own.with_columns(
                    temperature_K=t, pressure_Pa=curves.pressure(t, index=range(len(t)))
                )
            )
        return in_buckets(gather(self._folder, pl.concat(points)), self._buckets)
