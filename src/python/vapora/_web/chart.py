"""Where the parts of a curve's picture lie. A template turns them into SVG."""

import math
from dataclasses import dataclass

import numpy as np

from vapora._base.arrays import Floats
from vapora._base.units import Unit
from vapora._curves.batch import CurveBatch
from vapora._web import formatting

WIDTH, HEIGHT = 520, 340
LEFT, RIGHT, TOP, BOTTOM = 62, 508, 12, 292
Tick = tuple[float, str]


@dataclass(frozen=True)
class Chart:
    curve: str  # This and the next are lists of points.
    band: str
    measured: tuple[float, float] | None
    melting: float | None
    asked: tuple[float, float] | None
    points: list[tuple[float, float]]
    x_ticks: list[Tick]
    y_ticks: list[Tick]
    frame: tuple[int, ...] = (WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM)


def _span(curves: CurveBatch, marks: list[float]) -> tuple[float, float]:
    """From 1 Pa to 5 bar, and as far beyond as the marks and the curve go."""
    low, high = 1.05 * curves.ranges.low[0] + 1, curves.ranges.high[0]
    cold, warm = curves.temperatures(np.zeros(2, np.int64), np.array([1.0, 5e5]))
    warm = np.fmin(warm, min(high, 1000))
    cold = np.fmin(cold, 0.75 * warm)
    return max(np.nanmin([cold, *np.multiply(marks, 0.97)]), low), min(
        np.nanmax([warm, *np.multiply(marks, 1.03)]), high
    )


def _round_steps(low: float, high: float) -> Floats:
    scale = 10 ** math.floor(math.log10((high - low) / 7))
    step = next(scale * n for n in (1, 2, 5, 10) if (high - low) / (scale * n) <= 7)
    return np.arange(math.ceil(low / step), math.floor(high / step) + 1) * float(step)


def chart_of(
    curves: CurveBatch,
    asked: tuple[float, float],
    points: list[tuple[float, float]],
    units: tuple[Unit, Unit],
) -> Chart:
    """Of one curve. `asked` and `points` are in K and Pa."""
    t_unit, p_unit = units
    cold, warm = _span(curves, [*([asked[0]] if asked[1] > 0 else []), *(t for t, _ in points)])
    t, rows = np.linspace(cold, warm, 140), np.zeros(140, np.int64)
    p, (low, high) = curves.pressures(rows, t).clip(1e-250), curves.interval(rows, t, 0.9)
    decades = np.log10(p_unit.from_si(np.array([*p[[0, -1]], *(own for _, own in points)])))
    bottom, top = math.floor(decades.min()), math.floor(decades.max()) + 1

    def x(kelvin: Floats | float) -> Floats:
        return np.round(np.interp(kelvin, (cold, warm), (LEFT, RIGHT)), 1)

    def y(pascal: Floats | float) -> Floats:
        return np.round(
            np.interp(
                np.log10(np.maximum(pascal, 1e-250) / p_unit.scale), (bottom, top), (BOTTOM, TOP)
            ),
            1,
        )

    def line(kelvin: Floats, pascal: Floats) -> str:
        return " ".join(f"{a},{b}" for a, b in zip(x(kelvin), y(pascal), strict=True))

    data = curves.data
    first, last, tm = (
        data.full(c)[0]
        for c in (data.evidence.t_min, data.evidence.t_max, data.properties.tm.values)
    )
    readings = _round_steps(t_unit.from_si(cold), t_unit.from_si(warm))
    powers = range(top, bottom - 1, -math.ceil((top - bottom) / 8))
    return Chart(
        curve=line(t, p),
        band=f"{line(t, high)} {line(t[::-1], low[::-1])}",
        measured=(float(x(first)), max(float(x(last) - x(first)), 3.0))
        if first <= warm and last >= cold
        else None,
        melting=float(x(tm)) if cold < tm < warm else None,
        asked=(float(x(asked[0])), float(y(asked[1]))) if asked[0] > 0 and asked[1] > 0 else None,
        points=[(float(x(a)), float(y(b))) for a, b in points],
        x_ticks=[(float(x(t_unit.to_si(r))), f"{r:g}".replace("-", "−")) for r in readings],
        y_ticks=[
            (
                float(y(p_unit.to_si(10.0**n))),
                f"{10.0**n:g}" if -3 < n < 5 else formatting.power_of_ten(n),
            )
            for n in powers
        ],
    )
