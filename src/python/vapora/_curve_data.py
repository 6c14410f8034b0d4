"""The arrays behind a set of curves, a row for each compound, and their stored form."""

import dataclasses
import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from vapora import _core
from vapora._arrays import Floats, Ints
from vapora._notes import Notes

FORMAT_VERSION = 1
_ROWS_IN_CACHE = 8_192

# An array that few callers need, or a function that gives it when `resolved` asks.
Deferred = Floats | Callable[[], Floats]


@dataclass(frozen=True)
class CurveData:
    """Optional arrays are None, or hold NaN, where nothing is known."""

    equation: str
    parameters: Floats  # In the order of the core's equation.
    method: Notes
    reason: Notes
    caution: Notes
    usual: Floats | None = None  # A temperature on the branch of the equation that is meant.
    ceiling: Floats | None = None  # Above it there is no curve: a melting or critical point.
    shift: Floats | None = None  # a, b and c of a + b / T + c ln T, which is added to ln P.
    tb: Floats | None = None
    tm: Floats | None = None  # Where the curve is that of a solid.
    molar_mass: Floats | None = None  # g/mol
    spread: Deferred | None = None  # What _intervals.py works from.
    parameter_errors: Floats | None = None  # Of a fit: for each curve, a root of the covariance.
    doubt: Floats | None = None  # A method's own measure of its error, which widens the spread.
    validated: Deferred | None = None  # The lowest and highest T, then the lowest and highest P.

    def __len__(self) -> int:
        return len(self.parameters)

    def replace(self, **changes: Any) -> Self:
        return dataclasses.replace(self, **changes)

    def _fields(self) -> dict[str, Any]:
        return {name: resolved(value) for name, value in vars(self).items()}

    def refuse(self, reason: Notes) -> Self:
        return self.replace(reason=self.reason.otherwise(reason))

    def add_caution(self, caution: Notes) -> Self:
        return self.replace(caution=self.caution.plus(caution))

    def take(self, rows: Ints) -> Self:
        return self.replace(
            **{
                name: value.take(rows) if isinstance(value, Notes) else value[rows]
                for name, value in self._fields().items()
                if isinstance(value, Notes | np.ndarray)
            }
        )

    def put(self, rows: Ints, other: "CurveData") -> Self:
        """A copy with the other's curves in these rows. Both have the same equation and arrays."""
        if rows.size == 0:
            return self
        changes: dict[str, Any] = {}
        others = other._fields()
        for name, value in self._fields().items():
            if isinstance(value, Notes):
                changes[name] = value.replace(rows, others[name])
            elif isinstance(value, np.ndarray):
                changes[name] = value.copy()
                changes[name][rows] = others[name]
        return self.replace(**changes)

    def or_unknown(self, values: Floats | None) -> Floats:
        return np.full(len(self), np.nan) if values is None else values

    def compile(self, threads: int) -> _core.CurveSet:
        """The core's form of the curves, in which a refused compound answers NaN."""
        return _core.CurveSet(
            self.equation,
            self.parameters,
            self.reason.present,
            self.or_unknown(self.usual),
            self.or_unknown(self.ceiling),
            np.empty(0) if self.shift is None else self.shift,
            threads,
        )

    def to_state(self) -> dict[str, Any]:
        """Built-in types only, so that the form outlives both our classes and NumPy's."""
        fields = {
            name: _freeze(value) for name, value in self._fields().items() if value is not None
        }
        return {"version": FORMAT_VERSION, "fields": fields}

    @classmethod
    def from_state(cls, state: dict[str, Any]) -> Self:
        if state["version"] > FORMAT_VERSION:
            raise ValueError(
                f"these curves are in format {state['version']}, and this release of vapora reads "
                f"up to format {FORMAT_VERSION}; upgrade vapora"
            )
        return cls(**{name: _thaw(value) for name, value in state["fields"].items()})


def columns(size: int, *values: ArrayLike) -> Floats:
    """An array with a column for each value, which is one number or one for each row."""
    array = np.empty((size, len(values)))
    sources = [np.broadcast_to(value, size) for value in values]
    for first in range(0, size, _ROWS_IN_CACHE):
        rows = slice(first, first + _ROWS_IN_CACHE)
        for i, source in enumerate(sources):
            array[rows, i] = source[rows]
    return array


def deferred_columns(size: int, *values: ArrayLike) -> Deferred:
    return functools.cache(lambda: columns(size, *values))


def resolved(values: Deferred | None) -> Floats | None:
    return values() if callable(values) else values


def _freeze(value: str | Notes | Floats) -> Any:
    if isinstance(value, Notes):
        compact = value.compact()
        return {"codes": compact.codes.astype("<i4").tobytes(), "texts": list(compact.texts)}
    if isinstance(value, np.ndarray):
        return {"shape": value.shape, "values": value.astype("<f8").tobytes()}
    return value


def _thaw(stored: Any) -> Any:
    if isinstance(stored, str):
        return stored
    if "codes" in stored:
        return Notes(np.frombuffer(stored["codes"], "<i4").astype(np.int32), tuple(stored["texts"]))
    return np.frombuffer(stored["values"], "<f8").astype(np.float64).reshape(stored["shape"])
