"""The scores of a network, as docs/accuracy.md gives them."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from training.scoring import (
    Measurements,
    bucket,
    cells,
    gather,
    load_measurements,
    read,
    score,
    unflagged,
)
from vapora import Curves
from vapora._base.arrays import Floats, Ints
from vapora._curves.curves import batch_of

# From structures, their buckets and the keywords of `predict`.
Predictor = Callable[..., Curves]
HEADINGS = [
    "Case",
    "Compounds",
    "Answered",
    "Median error",
    "Log error",
    "Inside the 90 % interval",
]


def percent(share: float) -> str:
    return f"{100 * share:.1f} %"


@dataclass(frozen=True)
class Case:
    data: Measurements
    keywords: dict[str, Any]

    def curves(self, predict: Predictor) -> Curves:
        return predict(self.data.smiles, self.data.buckets, **self.keywords)

    def held(self, curves: Curves) -> float:
        data = self.data
        low, high = batch_of(curves).interval(data.index, data.T, 0.9)
        return float(((low <= data.P) & (high >= data.P))[~np.isnan(low)].mean())


class ReportCard:
    def __init__(self, folder: Path, buckets: Collection[int]) -> None:
        def own(data: Measurements) -> Measurements:
            return data.select(np.isin(data.buckets, list(buckets)))

        self._folder, self._buckets = folder, list(buckets)
        liquids, solids = (own(load_measurements(folder, phase)) for phase in ("liquid", "solid"))
        boiling, melting = liquids.with_tb(), solids.select(~np.isnan(solids.tm))
        room = own(gather(folder, unflagged(folder, "vp298.csv")))
        self.cases = {
            "Liquids": Case(liquids, {}),
            "Liquids, with Tb": Case(boiling, {"tb": boiling.tb}),
            "Liquids under 10 Pa": Case(liquids.select_points(liquids.P < 10), {}),
            "Multifunctional": Case(liquids.multifunctional(), {}),
            "Solids": Case(solids, {"phase": "solid"}),
            # A few points lie just above the tabulated Tm, where the solid's curve has ended.
            "Solids, with Tm": Case(melting, {"phase": "stable", "tm": melting.tm}),
            "Room temperature": Case(room, {"phase": "stable"}),
        }

    def pressures(self, predict: Predictor) -> Iterator[list[str]]:
        for name, case in self.cases.items():
            curves = case.curves(predict)
            yield [
                name,
                *cells(score(case.data, case.data.ratios(curves))),
                percent(case.held(curves)),
            ]

    def constant(self, table: str, column: str) -> tuple[list[str], Ints, Floats]:
        """The structures that have it, their buckets, and its values."""
        rows = unflagged(self._folder, table).filter(pl.col(column) > 0)
        buckets = np.array([bucket(key) for key in rows["inchikey"]])
        own = np.isin(buckets, self._buckets)
        return rows["smiles"].filter(own).to_list(), buckets[own], rows[column].to_numpy()[own]

    def properties(self, predict: Predictor) -> Iterator[list[str]]:
        for name, table, column in (
            ("Tm", "fusion.csv", "melting_point_K"),
            ("Tb", "boiling_points.csv", "boiling_point_K"),
            ("Tc", "critical.csv", "Tc_K"),
            ("Pc", "critical.csv", "Pc_Pa"),
        ):
            structures, buckets, measured = self.constant(table, column)
            error = np.abs(getattr(predict(structures, buckets), name.lower()) - measured)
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
        for title, keywords in (("", {}), (", with Tb", {"tb": near.tb})):
            result = cells(score(near, near.ratios(predict(near.smiles, near.buckets, **keywords))))
            yield [f"Median error at 0.95 Tc{title}", *result[:3]]

        for name in ("Solids", "Liquids"):
            data = self.cases[name].data
            reasons = predict(data.smiles, data.buckets).status(data.T, index=data.index)[1]
            marked = np.mean(["probably solid" in reason for reason in reasons])
            yield [f"{name}' points marked as solid", str(len(data.tb)), "", percent(marked)]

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
        data = gather(self._folder, pl.concat(points))
        return data.select(np.isin(data.buckets, self._buckets))
