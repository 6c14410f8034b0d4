"""What a method is, what it is asked, and what it answers."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from vapora import _core
from vapora._arrays import Bools, Floats
from vapora._curve_data import CurveData
from vapora._methods.tables import Table
from vapora._structures import Batch, Screening, screen


@dataclass(frozen=True)
class Parameters:
    """All the numbers of a method: the published ones, or a refit's."""

    tables: Mapping[str, Table]  # The method's own comes first.
    constants: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Request:
    structures: Batch
    parameters: Parameters
    inputs: Mapping[str, Floats]  # A number for each compound, NaN where it is not known.
    options: Mapping[str, Any]
    threads: int

    def __len__(self) -> int:
        return len(self.structures)

    def given(self, name: str) -> Floats:
        return self.inputs[name] if name in self.inputs else np.full(len(self), np.nan)

    def lacks(self, name: str) -> Bools:
        return np.isnan(self.given(name))

    def fill(self, name: str, estimate: Floats | float) -> Floats:
        """The input where it was given, and the estimate elsewhere."""
        return np.where(self.lacks(name), estimate, self.given(name))

    def screen(self, *models: _core.Model) -> Screening:
        return screen(self.structures, models, self.threads)


@dataclass(frozen=True)
class Method:
    name: str
    scope: str
    citation: str
    estimate: Callable[[Request], CurveData]
    published: Callable[[], Parameters]
    inputs: tuple[str, ...] = ()  # Keywords that take a number for each compound.
    options: tuple[str, ...] = ()  # Keywords that take one value for the whole call.
