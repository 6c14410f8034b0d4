"""The validation screen of Moller (2007), section 3.2, as a PDF with a page for each compound."""

import io
import itertools
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.image import imread

from vapora._base.arrays import Bools, Floats, Texts
from vapora._base.atomic import write_atomically
from vapora._base.errors import shorten
from vapora._base.units import Unit
from vapora._chem.depiction import draw_png
from vapora._curves.curves import Curves
from vapora._drawing import plots
from vapora._drawing.axes import literal

_MOST_NAMED = 12  # Sources in a legend.
_ROWS_ON_A_PAGE = 40
# Where each starts, and how many characters it holds.
_COLUMNS = {
    "Page": (0.05, 6),
    "Compound": (0.09, 38),
    "Status": (0.30, 8),
    "Points": (0.355, 9),
    "Range / K": (0.405, 14),
    "rms": (0.48, 8),
    "Reason": (0.53, 85),
}


@dataclass(frozen=True)
class Page:
    title: str
    structure: object
    lines: Sequence[str]
    curves: Mapping[str, Curves]  # By their labels.
    t: Floats  # This and the rest have a value for each point.
    p: Floats
    residuals: Floats
    sources: Texts
    is_outlier: Bools
    is_suspect: Bools


def write_report(
    summary: Sequence[Sequence[str]], pages: Iterable[Page], path: Path, t_unit: Unit, p_unit: Unit
) -> None:
    """`summary` has the cells of _COLUMNS for each page."""
    with write_atomically(path) as stream, PdfPages(stream) as document:
        starts = range(0, len(summary), _ROWS_ON_A_PAGE)
        for start in starts:
            document.savefig(
                _draw_summary(summary[start : start + _ROWS_ON_A_PAGE], len(starts) + start + 1)
            )
        for page in pages:
            document.savefig(_draw(page, t_unit, p_unit))


def _draw_summary(rows: Sequence[Sequence[str]], first_page: int) -> Figure:
    figure = Figure(figsize=(11.7, 8.3))
    figure.text(0.05, 0.95, "Summary of the fits, the worst first", fontsize=15, weight="bold")
    numbered = [[str(page), *row] for page, row in enumerate(rows, first_page)]
    for (title, (x, width)), cells in zip(
        _COLUMNS.items(), zip(*numbered, strict=True), strict=True
    ):
        figure.text(x, 0.91, title, fontsize=9, weight="bold")
        lines = "\n".join(literal(shorten(" ".join(cell.split()), width)) for cell in cells)
        figure.text(x, 0.895, lines, fontsize=8, va="top", linespacing=1.45)
    return figure


def _draw_structure(figure: Figure, structure: object) -> None:
    if (picture := draw_png(structure)) is not None:
        ax = figure.add_axes((0.77, 0.05, 0.22, 0.26))
        ax.imshow(imread(io.BytesIO(picture)))
        ax.set_axis_off()


def _draw(page: Page, t_unit: Unit, p_unit: Unit) -> Figure:
    figure = Figure(figsize=(11.7, 8.3))
    top, bottom = figure.subplots(
        2,
        sharex=True,
        height_ratios=(3, 1),
        gridspec_kw={"left": 0.08, "right": 0.76, "top": 0.84, "bottom": 0.07, "hspace": 0.06},
    )
    figure.text(0.08, 0.96, literal(textwrap.shorten(page.title, 90)), fontsize=15, weight="bold")
    figure.text(
        0.08, 0.945, "\n".join(literal(line[:190]) for line in page.lines), fontsize=9, va="top"
    )
    _draw_structure(figure, page.structure)
    if page.t.size == 0:
        return figure

    for label, curves in page.curves.items():
        plots.pressure(
            curves,
            top,
            span=(0.97 * page.t.min(), 1.03 * page.t.max()),
            labels=label,
            temperature_unit=t_unit.name,
            pressure_unit=p_unit.name,
        )
    _draw_points(page, top, t_unit.from_si(page.t), p_unit.from_si(page.p))
    _draw_points(page, bottom, t_unit.from_si(page.t), page.residuals)
    bottom.axhline(0, color="black", linewidth=0.8)
    bottom.set(ylabel="ln(measured / fit)", xlabel=top.get_xlabel())
    bottom.grid(alpha=0.25)
    top.set_xlabel("")
    top.legend(loc="upper left", bbox_to_anchor=(1.01, 1), fontsize=8, frameon=False)
    return figure


def _draw_points(page: Page, ax: Axes, x: Floats, y: Floats) -> None:
    # The sources that something was found of are named first.
    named = dict.fromkeys([*page.sources[page.is_suspect | page.is_outlier], *page.sources])
    for (place, source), marker in zip(enumerate(named), itertools.cycle("os^vD<>")):
        own = np.flatnonzero(page.sources == source)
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
    if (outliers := page.is_outlier).any():
        ax.plot(x[outliers], y[outliers], "x", color="red", markersize=9, label="outlier")
