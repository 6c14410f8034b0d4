"""What a method is, what it is asked, and what it answers."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from vapora import _core
from vapora._base.arrays import Bools, Floats, Ints
from vapora._base.notes import Notes
from vapora._base.units import ATMOSPHERE
from vapora._chem.structures import Batch, Screening, screen, take_structures
from vapora._curves.data import CurveData
from vapora._curves.terms import Phase
from vapora._methods.regression import Refit
from vapora._parameters.parameters import Parameters


@dataclass(slots=True)
class Request:
    structures: Batch
    parameters: Parameters
    inputs: Mapping[str, Floats]  # A number for each compound, NaN where it is not known.
    options: Mapping[str, Any]
    threads: int
    phase: Phase = Phase.LIQUID
    fusion: _core.Fusion | None = None  # Tm and its enthalpy, where known.
    dcp: Floats | None = None  # The liquid's heat capacity less the solid's.
    cautions_by_text: dict[str, str] = field(default_factory=dict)  # `screen` adds to them.

    def __len__(self) -> int:
        return len(self.structures)

    def take(self, rows: Ints) -> "Request":
        return replace(
            self,
            structures=take_structures(self.structures, rows),
            inputs={name: values[rows] for name, values in self.inputs.items()},
            fusion=self.fusion and self.fusion.take(rows),
            dcp=None if self.dcp is None else self.dcp[rows],
        )

    def given(self, name: str) -> Floats:
        return self.inputs[name] if name in self.inputs else np.full(len(self), np.nan)

    def lacks(self, name: str) -> Bools:
        return np.isnan(self.inputs[name]) if name in self.inputs else np.ones(len(self), bool)

    def fill(self, name: str, estimate: Floats | float) -> Floats:
        """The input where it was given, and the estimate elsewhere."""
        if name not in self.inputs and isinstance(estimate, np.ndarray):
            return estimate
        return np.where(self.lacks(name), estimate, self.given(name))

    @property
    def has_measured_points(self) -> bool:
        return "tb" in self.inputs or "anchor_temperature" in self.inputs

    def measured_point(self) -> tuple[Floats, Floats]:
        """T and P of the boiling point or the anchor; NaN where neither is given."""
        p = np.where(self.lacks("tb"), self.given("anchor_pressure"), ATMOSPHERE)
        return self.fill("tb", self.given("anchor_temperature")), p

    def choice(self, name: str, *choices: str) -> str:
        """An option that is one of a few words, by default the first."""
        chosen = self.options.get(name, choices[0])
        if not isinstance(chosen, str) or chosen not in choices:
            raise ValueError(f"{name} must be one of {', '.join(choices)}, not {chosen!r}")
        return chosen

    def screen(self, *models: _core.Model, skip: _core.Skip = _core.Skip.never) -> Screening:
        return screen(self.structures, models, self.threads, skip, self.cautions_by_text)


Estimator = Callable[[Request], CurveData]


class BoilingPoints(NamedTuple):
    """Measured where given and estimated elsewhere, with the remarks on the estimates."""

    values: Floats
    reason: Notes
    caution: Notes

    def curves(
        self, at: Callable[[Floats], CurveData], passes_through_tb: bool = True
    ) -> "CurvesByTb":
        """Those of a method that starts from these, with these remarks after its own."""
        if not (self.reason.any() or self.caution.any()):
            return CurvesByTb(self.values, at, passes_through_tb)

        def with_remarks(tb: Floats) -> CurveData:
            data = at(tb).refuse(self.reason)
            return data.replace(caution=data.caution.before(self.caution))

        return CurvesByTb(self.values, with_remarks, passes_through_tb)


class CurvesByTb(NamedTuple):
    """The curves of a method that starts from the boiling point, for any boiling points."""

    tb: Floats  # Measured where given, and estimated elsewhere.
    at: Callable[[Floats], CurveData]
    passes_through_tb: bool = True  # If not, the curves are pinned to the measurements afterwards.


@dataclass(frozen=True)
class Method:
    name: str
    scope: str
    citation: str
    estimate: Callable[[Request], CurveData | CurvesByTb]
    published: Callable[[], Parameters]
    inputs: tuple[str, ...] = ()  # Keywords that take a number for each compound.
    options: tuple[str, ...] = ()  # Keywords that take one value for the whole call.
    columns: tuple[str, ...] = ()  # Those of its first table that it uses, if not all.
    refit: Refit | None = None
    # From a row's contributions: what else it adds to, for `explain`.
    derived: Callable[[Mapping[str, float]], dict[str, float]] = lambda contributions: {}
    answers_as: str = ""  # The method whose name and intervals its curves have, if not its own.
