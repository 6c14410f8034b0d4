"""A method's numbers after a refit, as users hold them."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from vapora._atomic import write_atomically
from vapora._errors import shorten
from vapora._methods import METHODS
from vapora._methods.method import Method, Parameters
from vapora._methods.stored import Stored, shipped

MOST_BYTES = 20_000_000


@dataclass(frozen=True)
class Parameter:
    """One number of a parameter set."""

    table: str
    """Empty for a constant of the method's equation."""
    id: str
    column: str
    value: float
    standard_error: float | None
    """None where the value was not fitted."""
    compounds: int | None
    """How many compounds of the refit's data it applies to."""


class ParameterSet:
    """All the numbers of one method, from `refit` or `load_parameters`, for `predict`."""

    def __init__(self, stored: Stored) -> None:
        self._stored = stored

    @property
    def method(self) -> str:
        return self._stored.method

    @property
    def data(self) -> dict[str, Any]:
        """What it was fitted to: the numbers of compounds and points, their digest, and a label."""
        return dict(self._stored.record.get("data", {}))

    @property
    def validation(self) -> dict[str, dict[str, float]]:
        """The scores on compounds left out of the fit, "before" and "after" it."""
        return {
            name: dict(scores) for name, scores in self._stored.record.get("validation", {}).items()
        }

    @property
    def parameters(self) -> list[Parameter]:
        """Every value, with its standard error and the number of compounds behind it."""
        errors = self._stored.record.get("constant_errors", {})
        listed = [
            Parameter(
                "",
                name,
                "",
                value,
                errors.get(name),
                self.data.get("compounds") if name in errors else None,
            )
            for name, value in self._stored.numbers.constants.items()
        ]
        return listed + [
            Parameter(
                name, row.id, column, value, row.errors.get(column), row.compounds.get(column)
            )
            for name, table in self._stored.numbers.tables.items()
            for row in table.rows
            for column, value in row.values.items()
            if value is not None
        ]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write it as JSON. The file appears whole or not at all."""
        with write_atomically(path) as stream:
            stream.write(self._stored.to_json().encode())

    def __getstate__(self) -> str:
        return self._stored.to_json()

    def __setstate__(self, text: str) -> None:
        self._stored = Stored.from_json(text)

    def __repr__(self) -> str:
        lines = [
            f"<ParameterSet: {self.method}, fitted to {self.data.get('compounds', '?')} compounds>"
        ]
        for name, scores in self.validation.items():
            lines.append(
                f"  {name + ':':8}{scores['answered']:.1%} answered, median error "
                f"{scores['median_error']:.1%}, "
                f"log error {scores['log_error']:.3f} on compounds left out"
            )
        return "\n".join(lines)


# A pickle names its class, and this name stays put whatever becomes of the private modules.
ParameterSet.__module__ = "vapora"


def parse_parameters(text: bytes) -> ParameterSet:
    if len(text) > MOST_BYTES:
        raise ValueError(f"it is larger than the limit of {MOST_BYTES // 10**6} MB")
    stored = Stored.from_json(text)
    if stored.method not in METHODS:
        raise ValueError(f"there is no method {shorten(stored.method)!r}")
    numbers, published = stored.numbers, METHODS[stored.method].published()
    for name in published.constants:
        if name not in numbers.constants:
            raise ValueError(f"the constant {name} is missing")
    for name, table in published.tables.items():
        own = numbers.tables.get(name)
        if own is None or own.columns != table.columns or not own.rows:
            raise ValueError(f"it needs a table {name} with the columns {', '.join(table.columns)}")
    if published.network is not None and numbers.network is None:
        raise ValueError("it needs a network")
    return ParameterSet(stored)


def load_parameters(path: str | os.PathLike[str]) -> ParameterSet:
    """Read a parameter set that `ParameterSet.save` wrote, in this or any earlier release."""
    with Path(path).open("rb") as stream:
        text = stream.read(MOST_BYTES + 1)
    try:
        return parse_parameters(text)
    except ValueError as error:
        raise ValueError(f"cannot load {os.fspath(path)}: {error}") from None


def resolve_parameters(method: Method, chosen: object) -> Parameters:
    if chosen is None or chosen == "published":
        return method.published()
    if chosen == "refit":
        stored = shipped(method.name)
        if stored is None:
            others = ", ".join(name for name in METHODS if shipped(name))
            raise ValueError(
                f'method {method.name} has no parameters="refit"; these have: {others}'
            )
        return stored.numbers
    if not isinstance(chosen, ParameterSet):
        raise ValueError(
            'parameters must be "refit" or a ParameterSet, as from load_parameters, not '
            f"{shorten(repr(chosen))}"
        )
    if chosen.method != method.name:
        raise ValueError(f"method {method.name} cannot use a parameter set of {chosen.method}")
    return chosen._stored.numbers
