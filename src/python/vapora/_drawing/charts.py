"""Pictures of many compounds at once: the Cox chart, and a distribution of volatility."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from vapora._base.arrays import Floats
from vapora._base.units import ATMOSPHERE, PRESSURE, ROOM_TEMPERATURE, TEMPERATURE
from vapora._curves.batch import saturation_concentration
from vapora._curves.curves import Curves, batch_of, pressures_on
from vapora._curves.volatility import BOUNDS, CLASSES
from vapora._drawing.axes import current, label_temperature, literal, space_by
from vapora._drawing.plots import lines_of, with_legend
from vapora._estimation.predict import predict

_DECADES = (-14, 12)  # Of C*. The bars at the ends hold all that lies beyond.


def cox_chart(
    curves: Curves,
    ax: Axes | None = None,
    *,
    reference: Curves | None = None,
    span: tuple[float, float] | None = None,
    labels: Sequence[str] | str | None = None,
    temperature_unit: str = "K",
    pressure_unit: str = "Pa",
) -> Axes:
    """Draw a Cox chart: Moller (2007), section 2.2.1.2.

    Temperatures are so spaced that the `reference`, by default water, is a straight line. The
    members of a series then lie on nearly straight lines that meet in one point. `curves`, `ax`,
    `span`, `labels`, `temperature_unit` and `pressure_unit` are as for `pressure`.

    >>> len(cox_chart(vapora.predict(["CCCCC", "CCCCCC"]), Figure().subplots()).lines)
    3
    """
    ax, reference = current(ax), predict("O") if reference is None else reference
    t_unit, p_unit = TEMPERATURE.unit(temperature_unit), PRESSURE.unit(pressure_unit)
    if reference.shape != ():
        raise ValueError("reference must be the curve of one compound")
    lines = lines_of(curves, span, labels, None)
    for row, t, label in lines:
        ax.plot(
            t_unit.from_si(t),
            p_unit.from_si(pressures_on(curves, t, np.full(len(t), row))),
            label=label,
        )

    inverse, log_p = _table_of(reference)
    drawn = np.concatenate([t for _, t, _ in lines] or [-1 / inverse[1:-1]])
    t = np.linspace(drawn.min(), drawn.max(), 120)
    own = pressures_on(reference, t, np.zeros(len(t), np.int64))
    ax.plot(t_unit.from_si(t), p_unit.from_si(own), "--", color="gray", label="reference")
    ax.set(yscale="log", ylabel=f"Vapour pressure / {p_unit.name}")
    space_by(
        ax,
        lambda reading: np.interp(
            -1 / np.maximum(t_unit.to_si(np.asarray(reading, float)), 1), inverse, log_p
        ),
        lambda position: t_unit.from_si(-1 / np.interp(position, log_p, inverse)),
    )
    label_temperature(ax, t_unit, "  (Cox's scale)")
    return with_legend(ax)


def _table_of(reference: Curves) -> tuple[Floats, Floats]:
    """-1 / T and ln P, which go on as straight lines beyond the ends of the curve."""
    batch = batch_of(reference)
    coldest = batch.temperatures(np.zeros(1, np.int64), np.array([1e-6]))[0]
    t = np.linspace(
        np.fmax(coldest, 1.05 * batch.ranges.low[0] + 1), min(batch.ranges.high[0], 2000), 800
    )
    x, y = -1 / t, np.log(batch.pressures(np.zeros(len(t), np.int64), t) / ATMOSPHERE)
    before = y[0] + (y[1] - y[0]) / (x[1] - x[0]) * (-1 - x[0])
    after = y[-1] + (y[-1] - y[-2]) / (x[-1] - x[-2]) * (-1e-6 - x[-1])
    return np.r_[-1, x, -1e-6], np.r_[before, y, after]


def volatility(
    curves: Curves, T: float = ROOM_TEMPERATURE, ax: Axes | None = None, *, label: str | None = None
) -> Axes:
    """Draw on `ax` how many of the `curves` fall in each decade of C* at `T` in K, with its class.

    `label` names the batch.

    >>> volatility(vapora.predict(["CCO", "CCCCCCCCCCCCO"]), ax=Figure().subplots()).get_ylabel()
    'Compounds'
    """
    ax, batch = current(ax), batch_of(curves)
    if batch.data.properties.molar_mass.is_blank:
        raise ValueError("these curves have no molar mass; give from_coefficients a molar_mass")
    t = np.full(len(batch), float(T))
    cstar = saturation_concentration(
        batch.pressures(np.arange(len(batch)), t), t, batch.molar_masses
    )
    low, high = _DECADES
    decades = np.log10(cstar[~np.isnan(cstar)].clip(10.0**low, 10.0**high))
    edges = np.arange(low, high + 2) + np.log10(0.3)
    if not ax.has_data():
        ends = [edges[0], *np.log10(BOUNDS), edges[-1]]
        for place, name in enumerate(CLASSES):
            left, right = ends[place : place + 2]
            ax.axvspan(left, right, color="gray", alpha=0.1 * (place % 2), linewidth=0)
            ax.text(
                (left + right) / 2,
                1.01,
                name,
                ha="center",
                va="bottom",
                transform=ax.get_xaxis_transform(),
            )
    answered = f"{len(decades)} of {len(batch)} answered"
    ax.stairs(
        np.histogram(decades, edges)[0],
        edges,
        linewidth=1.8,
        label=f"{literal(label)}: {answered}" if label else answered,
    )
    ax.set(xlim=edges[[0, -1]], xlabel=f"log10(C* / (µg/m³)) at {T:g} K", ylabel="Compounds")
    return with_legend(ax)
