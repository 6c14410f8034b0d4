"""Axes that read well: temperatures spaced as 1/T, and logarithmic pressures."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import Locator, MaxNLocator

from vapora._base.units import Unit


def current(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.gca()


def literal(text: str) -> str:
    """Matplotlib reads what stands between dollar signs as a formula, and hides a leading `_`."""
    return text.replace("$", r"\$").lstrip("_")


def label_temperature(ax: Axes, unit: Unit, note: str = "") -> None:
    ax.set_xlabel(f"Temperature / {unit.name.replace('deg', '°')}{note}")
    ax.grid(alpha=0.25)


def space_by(ax: Axes, forward: Callable[[Any], Any], backward: Callable[[Any], Any]) -> None:
    ax.set_xscale("function", functions=(forward, backward))
    ax.xaxis.set_major_locator(_SpacedTicks(forward))


def space_as_reciprocal(ax: Axes, unit: Unit) -> None:
    """A vapour pressure curve is then nearly straight. Temperature still rises to the right."""

    def forward(reading: Any) -> Any:
        return -1000 / np.maximum(unit.to_si(np.asarray(reading, float)), 1e-3)

    def backward(position: Any) -> Any:
        return unit.from_si(-1000 / np.minimum(np.asarray(position, float), -1e-3))

    if ax.get_xscale() != "function":
        space_by(ax, forward, backward)
    label_temperature(ax, unit, "  (spaced as 1/T)")


class _SpacedTicks(Locator):
    """Round temperatures, thinned where the scale crowds them."""

    def __init__(self, position: Any) -> None:
        self._position = position

    def __call__(self) -> list[float]:
        low, high = sorted(self.axis.get_view_interval()) if self.axis else (0.0, 1.0)
        gap = (self._position(high) - self._position(low)) / 16
        ticks: list[float] = []
        for tick in MaxNLocator(12, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high):
            if tick >= low and (
                not ticks or self._position(tick) - self._position(ticks[-1]) > gap
            ):
                ticks.append(float(tick))
        return ticks
