"""The arrays behind a batch of curves, with a row for each compound."""

import dataclasses
import enum
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from vapora import _core
from vapora._base.arrays import Column, Floats, Ints, pick, side_by_side
from vapora._base.notes import Notes
from vapora._curves.blocks import Blocks, put_blocks, take_blocks
from vapora._curves.evidence import Correction, Measured
from vapora._curves.properties import Properties, Property


def _is_zero(column: Column) -> bool:
    return not (column.any() if isinstance(column, np.ndarray) else column)


class Phase(enum.IntEnum):
    """What a curve is the pressure over."""

    LIQUID = 0
    SOLID = 1
    STABLE = 2  # The solid below the melting point, and the liquid above.


@dataclass(frozen=True)
class Shift:
    """The term a + b / T + c ln T, which is added to ln P."""

    a: Column = 0.0
    b: Column = 0.0
    c: Column = 0.0

    def __add__(self, other: "Shift") -> "Shift":
        return Shift(self.a + other.a, self.b + other.b, self.c + other.c)

    @property
    def is_zero(self) -> bool:
        return all(map(_is_zero, (self.a, self.b, self.c)))


@dataclass(frozen=True)
class Melting:
    """The term -heat (1 / T - inverse_tm), which is added to ln P below the melting point."""

    inverse_tm: Column = 0.0
    heat: Column = 0.0  # The enthalpy of fusion over R.


@dataclass(frozen=True)
class Compressibility:
    """Its change on evaporation, as (1 - Pr / Tr^tr_power)^power. The default makes that 1."""

    tr_power: Column = 0.0
    power: Column = 0.0


HAGGENMACHER = Compressibility(3.0, 0.5)  # Haggenmacher (1946).


@dataclass(frozen=True)
class Validated:
    """The range outside which a value is marked."""

    t_min: Column = np.nan
    t_max: Column = np.nan
    p_min: Column = np.nan
    p_max: Column = np.nan


@dataclass(frozen=True)
class Spread:
    """The terms of the error in ln P, which intervals.py describes."""

    floor: Column = np.nan  # One NaN for all rows, if nothing is known of the errors.
    growth: Column = 0.0
    log_reference: Column = 0.0
    freedom: Column = np.nan
    fusion: Column = 0.0

    @property
    def is_known(self) -> bool:
        return isinstance(self.floor, np.ndarray) or not np.isnan(self.floor)


@dataclass(frozen=True)
class CurveData:
    blocks: Blocks
    method: Notes
    reason: Notes
    caution: Notes
    t_branch: Column = np.nan  # A temperature on the branch of the equation that is meant.
    t_max: Column = np.nan  # Above it there is no curve: a melting or critical point.
    shift: Shift = Shift()
    melting: Melting = Melting()
    phase: Column = Phase.LIQUID
    compressibility: Compressibility = Compressibility()
    properties: Properties = dataclasses.field(default_factory=Properties)
    validated: Validated = Validated()
    correction: Correction = dataclasses.field(default=Correction())
    measured: Measured = dataclasses.field(default=Measured())
    credit: Notes | None = None  # For the measurements behind each curve.
    ensemble_spread: Column = 0.0  # How much the networks disagree on ln Tb.
    spread_source: Spread | Callable[[], Spread] = Spread()  # Few callers need it worked out.

    def __len__(self) -> int:
        return len(self.reason.codes)

    @property
    def spread(self) -> Spread:
        return self.spread_source() if callable(self.spread_source) else self.spread_source

    @property
    def source(self) -> Notes:
        return self.credit or Notes.blank(len(self))

    def full(self, column: Column) -> Floats:
        return column if isinstance(column, np.ndarray) else np.full(len(self), float(column))

    def replace(self, **changes: Any) -> Self:
        return dataclasses.replace(self, **changes)

    def with_properties(self, **changes: Property) -> Self:
        return self.replace(properties=dataclasses.replace(self.properties, **changes))

    def refuse(self, reason: Notes) -> Self:
        return self.replace(reason=self.reason.otherwise(reason))

    def add_caution(self, caution: Notes) -> Self:
        return self.replace(caution=self.caution.plus(caution))

    def _by_row(self) -> dict[str, Any]:
        fields = vars(self) | {"spread_source": self.spread, "credit": self.source}
        return {name: value for name, value in fields.items() if name != "blocks"}

    def take(self, rows: Ints) -> Self:
        taken = {name: take_rows(value, rows) for name, value in self._by_row().items()}
        return self.replace(blocks=take_blocks(self.blocks, rows), **taken)

    def put(self, rows: Ints, other: "CurveData") -> Self:
        """A copy with the other's curves in these rows."""
        if rows.size == 0:
            return self
        if len(self) == len(other) == 1:
            return self.replace(**vars(other))
        others = CurveData._by_row(other)
        merged = {
            name: _put(value, len(self), rows, others[name])
            for name, value in self._by_row().items()
        }
        return self.replace(blocks=put_blocks(self.blocks, len(self), rows, other.blocks), **merged)

    def compile(self, threads: int) -> _core.CurveSet:
        """The core's form of the curves, in which a refused compound answers NaN."""
        shift = self.shift
        terms = vars(self.melting) | vars(self.correction)
        extras = {name: term for name, term in terms.items() if not _is_zero(term)}
        return _core.CurveSet(
            blocks=self.blocks,
            is_void=self.reason.present,
            t_branch=self.full(self.t_branch),
            t_max=self.full(self.t_max),
            shift=None if shift.is_zero else side_by_side(len(self), shift.a, shift.b, shift.c),
            extras={name: self.full(term) for name, term in extras.items()},
            threads=threads,
        )


def take_rows(value: Any, rows: Ints) -> Any:
    if isinstance(value, Notes):
        return value.take(rows)
    if hasattr(value, "__dataclass_fields__"):
        return type(value)(*(take_rows(part, rows) for part in vars(value).values()))
    return pick(value, rows)


def _put(value: Any, size: int, rows: Ints, other: Any) -> Any:
    if isinstance(value, Notes):
        return value.replace(rows, other)
    if hasattr(value, "__dataclass_fields__"):
        parts = vars(value).items()
        return type(value)(*(_put(part, size, rows, getattr(other, name)) for name, part in parts))
    if np.ndim(value) == np.ndim(other) == 0 and np.array_equal(value, other, equal_nan=True):
        return value
    merged = np.array(np.broadcast_to(value, size), np.result_type(value, other))
    merged[rows] = other
    return merged
