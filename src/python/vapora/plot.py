"""Pictures of curves and fits. It needs the extra `plot`.

Each function draws on a matplotlib `Axes`, by default the current one, and returns it. Call one
several times on the same `Axes` to compare methods. Inputs are in SI, whatever the axes show.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from vapora import _core
from vapora._arrays import Floats
from vapora._curves import Curves
from vapora._errors import needs_extra
from vapora._fitting.derived import pressures_on
from vapora._fitting.points import Points
from vapora._fitting.scores import score
from vapora._units import PRESSURE, TEMPERATURE

with needs_extra("plot", "vapora.plot"):
    from matplotlib.axes import Axes

    from vapora._pictures.axes import current, label_temperature, literal, space_as_reciprocal

__all__ = ["enthalpy", "parity", "pressure", "residuals"]


def pressure(
    curves: Curves,
    ax: Axes | None = None,
    *,
    span: tuple[float, float] | None = None,
    labels: Sequence[str] | str | None = None,
    level: float | None = 0.9,
    points: tuple[ArrayLike, ...] | None = None,
    temperature_unit: str = "K",
    pressure_unit: str = "Pa",
) -> Axes:
    """ln P against 1/T, over `span` in K, with the band that holds a measurement at `level`.

    `points` are measurements, as (T, P), or as (T, P, index) for several compounds.
    """
    ax, measured = current(ax), None
    t_unit, p_unit = TEMPERATURE.unit(temperature_unit), PRESSURE.unit(pressure_unit)
    if points is not None:
        index = points[2] if len(points) > 2 else None
        measured = Points.of(points[0], points[1], index, len(curves._data))
    for row, t, label in _lines(curves, span, labels, measured):
        rows = np.full(len(t), row)
        (line,) = ax.plot(
            t_unit.from_si(t), p_unit.from_si(pressures_on(curves, t, rows)), label=label
        )
        if level and curves._data.spread is not None:
            low, high = (p_unit.from_si(bound) for bound in curves._interval(rows, t, level))
            ax.fill_between(
                t_unit.from_si(t), low, high, color=line.get_color(), alpha=0.18, linewidth=0
            )
        if measured is not None:
            own = measured.select(measured.index == row)
            color = "black" if len(curves._data) == 1 else line.get_color()
            ax.plot(
                t_unit.from_si(own.t),
                p_unit.from_si(own.p),
                "o",
                color=color,
                markersize=4,
                markerfacecolor="white",
                zorder=3,
            )
    ax.set(yscale="log", ylabel=f"Vapour pressure / {p_unit.name}")
    space_as_reciprocal(ax, t_unit)
    return _with_legend(ax)


def enthalpy(
    curves: Curves,
    ax: Axes | None = None,
    *,
    span: tuple[float, float] | None = None,
    labels: Sequence[str] | str | None = None,
    temperature_unit: str = "K",
) -> Axes:
    """The enthalpy of vaporisation over ΔZ, against T. It shows up an unphysical fit."""
    ax, unit = current(ax), TEMPERATURE.unit(temperature_unit)
    for row, t, label in _lines(curves, span, labels, None):
        ax.plot(
            unit.from_si(t),
            curves._quietly(_core.Quantity.enthalpy, np.full(len(t), row), t) / 1000,
            label=label,
        )
    ax.set_ylabel("Enthalpy of vaporisation / ΔZ, in kJ/mol")
    label_temperature(ax, unit)
    return _with_legend(ax)


def residuals(
    curves: Curves,
    T: ArrayLike,
    P: ArrayLike,
    index: ArrayLike | None = None,
    ax: Axes | None = None,
    *,
    label: str | None = None,
    temperature_unit: str = "K",
) -> Axes:
    """How far each measurement lies from its curve, against T."""
    ax, unit = current(ax), TEMPERATURE.unit(temperature_unit)
    points = Points.of(T, P, index, len(curves._data))
    with np.errstate(all="ignore"):
        deviations = np.log(points.p / pressures_on(curves, points.t, points.index))
    ax.plot(
        unit.from_si(points.t),
        deviations,
        "o",
        label=label and literal(label),
        **_dots(len(points)),
    )
    ax.axhline(0, color="black", linewidth=0.8)
    ax.set_ylabel("ln(P measured / P of the curve)")
    label_temperature(ax, unit)
    return _with_legend(ax)


def parity(
    curves: Curves,
    T: ArrayLike,
    P: ArrayLike,
    index: ArrayLike | None = None,
    ax: Axes | None = None,
    *,
    label: str | None = None,
    pressure_unit: str = "Pa",
) -> Axes:
    """Calculated against measured pressure, with the scores in the legend: for judging a refit."""
    ax, unit = current(ax), PRESSURE.unit(pressure_unit)
    points = Points.of(T, P, index, len(curves._data))
    calculated = pressures_on(curves, points.t, points.index)
    with np.errstate(all="ignore"):
        result = score(points, calculated / points.p)
    scores = (
        f"median error {result.median_error:.1%}, log error {result.log_error:.3f}, "
        f"{result.answered:.0%} answered"
    )
    ax.loglog(
        unit.from_si(points.p),
        unit.from_si(calculated),
        "o",
        label=f"{literal(label)}: {scores}" if label else scores,
        **_dots(len(points)),
    )
    ends = unit.from_si(points.p[points.is_valid])
    ax.plot(*[[ends.min(initial=np.inf), ends.max(initial=0)]] * 2, color="black", linewidth=0.8)
    ax.set(xlabel=f"Measured pressure / {unit.name}", ylabel=f"Calculated pressure / {unit.name}")
    ax.grid(alpha=0.25)
    return _with_legend(ax)


def _dots(count: int) -> dict[str, Any]:
    return {
        "markersize": 4 if count < 500 else 2,
        "alpha": 0.8 if count < 500 else 0.4,
        "rasterized": count > 5_000,
    }


def _lines(
    curves: Curves,
    span: tuple[float, float] | None,
    labels: Sequence[str] | str | None,
    measured: Points | None,
) -> list[tuple[int, Floats, str | None]]:
    """Each curve that exists, with its temperatures and its label."""
    size = len(curves._data)
    names = [labels] if isinstance(labels, str) else list(labels or [])
    if names and len(names) != size:
        raise ValueError(f"there are {len(names)} labels for {size} curves")
    lines = []
    for row in np.flatnonzero(~curves._data.reason.present).tolist():
        low, high = span or _natural_span(
            curves, row, None if measured is None else measured.t[measured.index == row]
        )
        lines.append((row, np.linspace(low, high, 120), literal(names[row]) if names else None))
    return lines


def _natural_span(curves: Curves, row: int, measured: Floats | None) -> tuple[float, float]:
    """That of the measurements, if any; otherwise from 1 Pa to 5 bar, as far as the curve goes."""
    if measured is not None and measured.size:
        return 0.97 * measured.min(), 1.03 * measured.max()
    ends = curves._quietly(_core.Quantity.temperature, np.full(2, row), np.array([1.0, 5e5]))
    low, high = np.where(np.isnan(ends), curves._ranges[row] * [1.01, 1.0], ends)
    return max(low, 0.3 * min(high, 1000)), min(high, 2.5 * max(low, 300))


def _with_legend(ax: Axes) -> Axes:
    if ax.get_legend_handles_labels()[1]:
        ax.legend(fontsize="small")
    return ax
