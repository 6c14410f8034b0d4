"""The validation screen of Moller (2007), section 3.2, as a PDF with a page for each compound."""

import itertools
import textwrap
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from vapora import plot
from vapora._arrays import Floats, Ints
from vapora._atomic import write_atomically
from vapora._jobs.fitting import Outcome
from vapora._pictures.axes import literal
from vapora._units import Unit

_MOST_NAMED = 12  # Sources in a legend.


def write_report(outcome: Outcome, path: Path, advance: Callable[[float], None]) -> None:
    """Failed fits come first, then those with suspect series, then the rest by their scatter."""
    points, reasons, labels = outcome.data.points, outcome.reasons(), outcome.data.labels
    remarks = defaultdict(list)
    for group, sentence in outcome.suspect_series():
        remarks[group].append(sentence)
    scatter = np.sqrt(points.means(outcome.fit.residuals**2))
    order = sorted(
        range(points.size),
        key=lambda g: (not reasons.text(g), g not in remarks, -np.nan_to_num(scatter[g])),
    )

    with write_atomically(path) as stream, PdfPages(stream) as pages:
        for done, group in enumerate(order, 1):
            lines = [
                reasons.text(group) or _describe_fit(outcome, group),
                outcome.fit.curves.caution[group],
                *remarks.get(group, [])[:3],
            ]
            pages.savefig(_page(outcome, group, labels[group], [line for line in lines if line]))
            advance(done / len(order))


def _describe_fit(outcome: Outcome, group: int) -> str:
    values = ", ".join(
        f"{name} = {outcome.fit.parameters[name][group]:.6g}" for name in outcome.fit.free
    )
    return f"{outcome.fit.equation} (ln, Pa, K): {values}; rms {outcome.fit.rms[group]:.2%}"


def _page(outcome: Outcome, group: int, title: str, lines: list[str]) -> Figure:
    figure = Figure(figsize=(11.7, 8.3))
    top, bottom = figure.subplots(
        2,
        sharex=True,
        height_ratios=(3, 1),
        gridspec_kw={"left": 0.08, "right": 0.76, "top": 0.84, "bottom": 0.07, "hspace": 0.06},
    )
    figure.text(0.08, 0.96, literal(textwrap.shorten(title, 90)), fontsize=15, weight="bold")
    figure.text(0.08, 0.945, "\n".join(literal(line[:190]) for line in lines), fontsize=9, va="top")

    job, points = outcome.job, outcome.data.points
    rows = np.flatnonzero((points.index == group) & points.is_valid)
    if rows.size == 0:
        return figure
    span = 0.97 * points.t[rows].min(), 1.03 * points.t[rows].max()
    for curves, label in (
        (outcome.fit.curves, "fit"),
        (outcome.estimates, "estimate from structure"),
    ):
        if curves is not None:
            plot.pressure(
                curves[group],
                top,
                span=span,
                labels=label,
                temperature_unit=job.temperature_unit.name,
                pressure_unit=job.pressure_unit.name,
            )
    _draw_points(outcome, rows, top, job.temperature_unit, job.pressure_unit.from_si(points.p))
    _draw_points(outcome, rows, bottom, job.temperature_unit, outcome.fit.residuals)
    bottom.axhline(0, color="black", linewidth=0.8)
    bottom.set(ylabel="ln(measured / fit)", xlabel=top.get_xlabel())
    bottom.grid(alpha=0.25)
    top.set_xlabel("")
    top.legend(loc="upper left", bbox_to_anchor=(1.01, 1), fontsize=8, frameon=False)
    return figure


def _draw_points(outcome: Outcome, rows: Ints, ax: Axes, unit: Unit, y: Floats) -> None:
    x = unit.from_si(outcome.data.points.t)
    sources = np.array(
        ["measured"] * len(rows)
        if outcome.data.sources is None
        else outcome.data.sources.gather(rows).to_list()
    )
    # The sources that something was found of are named first.
    named = dict.fromkeys(
        [*sources[outcome.findings.present[rows] | outcome.fit.outliers[rows]], *sources]
    )
    for (place, source), marker in zip(enumerate(named), itertools.cycle("os^vD<>")):
        own = rows[sources == source]
        label = literal(source[:40]) or "no source" if place < _MOST_NAMED else None
        ax.plot(
            x[own],
            y[own],
            marker,
            color=f"C{2 + place % 8}",
            markersize=4.5,
            markerfacecolor="none",
            label=label,
        )
    outliers = rows[outcome.fit.outliers[rows]]
    if outliers.size:
        ax.plot(x[outliers], y[outliers], "x", color="red", markersize=9, label="outlier")
