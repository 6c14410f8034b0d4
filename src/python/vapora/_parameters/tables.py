"""A method's table of groups, corrections and interactions. docs/architecture.md has the format."""

import csv
import functools
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from vapora import _core
from vapora._base.arrays import Floats

_BUILTIN_CLASSES = {
    name.replace("_", "-"): int(member) for name, member in _core.Builtin.__members__.items()
}
_SCALES = {
    "": _core.Scale.one,
    "once": _core.Scale.once,
    "n": _core.Scale.atoms,
    "1/n": _core.Scale.per_atom,
    "2/(n(m-1))": _core.Scale.per_partner,
}
_TEXT_COLUMNS = (
    "id",
    "kind",
    "pattern",
    "classes",
    "times",
    "when",
    "source",
    "remark",
    "example",
    "description",
)


@dataclass(frozen=True)
class Row:
    id: str
    kind: str
    pattern: str = ""  # SMARTS, several with spaces between them; or the classes that it counts.
    priority: float = 0.0
    classes: str = ""
    times: str = ""
    when: str = ""
    # None where the value is unknown. A column that the row has no part in is absent.
    values: Mapping[str, float | None] = field(default_factory=dict)
    errors: Mapping[str, float] = field(default_factory=dict)  # Of the values that a refit found.
    compounds: Mapping[str, int] = field(default_factory=dict)  # Behind each in that refit.
    support: int | None = None  # The number of compounds that the values were fitted to.
    source: str = ""  # "fitted" for a value of this project's or the user's; otherwise published.
    remark: str = ""  # "caution: ..." or "refuse: ...", said of any molecule with this row.
    example: str = ""
    description: str = ""

    @property
    def is_matched(self) -> bool:
        return self.kind not in ("total", "pair")


@dataclass(frozen=True, eq=False)
class Table:
    title: str  # As in "Moller's method has no group for ...".
    columns: tuple[str, ...]
    rows: tuple[Row, ...]
    hint: str = ""  # It follows the refusal of a group that has no value.

    def __reduce__(self) -> tuple[type["Table"], tuple[object, ...]]:
        return Table, (self.title, self.columns, self.rows, self.hint)

    @functools.cached_property
    def compiled(self) -> _core.Table:
        index = dict(_BUILTIN_CLASSES)
        for row in self.rows:
            for name in row.classes.split():
                index.setdefault(name, len(index))
        return _core.Table([_compile_row(row, index) for row in self.rows])

    @functools.cached_property
    def is_refit(self) -> bool:
        return any(row.errors for row in self.rows)

    def select(self, columns: Mapping[str, str]) -> "Table":
        """The table with only some columns, given as {new name: old name}."""
        rows = (
            replace(
                row,
                values={new: row.values[old] for new, old in columns.items() if old in row.values},
            )
            for row in self.rows
        )
        return Table(self.title, tuple(columns), tuple(rows))

    def values(self, columns: Sequence[str]) -> Floats:
        """With zero for what is absent or unknown."""
        return np.array([[row.values.get(c) or 0.0 for c in columns] for row in self.rows])

    def model(self, *columns: str) -> _core.Model:
        """The core's model that sums these columns, by default all, over a molecule."""
        columns = columns or self.columns
        if columns not in self._models:
            self._models[columns] = self.model_of(self.values(columns), columns)
        return self._models[columns]

    def counting_model(self) -> _core.Model:
        """One whose columns are the weights of the rows."""
        return self.model_of(np.eye(len(self.rows)), ())

    def model_of(self, values: Floats, needed: Sequence[str]) -> _core.Model:
        """One that sums any numbers, and refuses a group that lacks one of the needed columns."""
        notes = [self._note(row, needed) for row in self.rows]
        return _core.GroupModel(
            table=self.compiled,
            values=values,
            notes=notes,
            uncovered=f"{self.title} has no group for ",
        )

    @functools.cached_property
    def _models(self) -> dict[tuple[str, ...], _core.Model]:
        return {}

    def _note(self, row: Row, columns: Sequence[str]) -> _core.Note:
        level, _, text = row.remark.partition(": ")
        subject = f"{row.id} ({row.description})"
        unknown = [c for c in columns if row.values.get(c, 0.0) is None]
        if level == "refuse":
            return _core.Note(refusal=f"{self.title} {text}")
        if unknown and row.kind == "group":
            return _core.Note(
                refusal=f"{self.title} has no {unknown[0]} value for group {subject}{self.hint}"
            )
        if level == "caution":
            return _core.Note(caution=f"{self.title} {text}")
        # The paper's own compounds stand behind a published value, and a refit adds its own.
        refitted = min((row.compounds[c] for c in columns if c in row.compounds), default=0)
        if row.support is not None and 0 <= row.support + refitted <= 2:
            basis = ("no compound", "one compound", "two compounds")[int(row.support + refitted)]
            return _core.Note(caution=f"{self.title} rests on {basis} for row {subject}")
        return _core.Note()


def _compile_row(row: Row, classes: Mapping[str, int]) -> _core.Row:
    name = f"row {row.id}"
    try:
        conditions = [_compile_condition(text, classes) for text in row.when.split()]
        members = [classes[c] for c in (row.classes if row.is_matched else row.pattern).split()]
        kind, scale = _core.RowKind.__members__[row.kind], _SCALES[row.times]
    except KeyError as error:
        raise ValueError(
            f"{name}: {error} is not a known kind, class, condition or factor"
        ) from None
    patterns = row.pattern.split() if row.is_matched else []
    if not row.pattern.isascii() or not row.id.isprintable():
        raise ValueError(f"{name!r} holds a foreign symbol")
    return _core.Row(
        name=name,
        kind=kind,
        patterns=patterns,
        priority=row.priority,
        classes=members,
        scale=scale,
        conditions=conditions,
    )


def _compile_condition(text: str, classes: Mapping[str, int]) -> _core.Condition:
    match = re.fullmatch(r"(.+?)(<=|>=|=)([0-9]{1,6})", text)
    if match is None:
        raise KeyError(text)
    number = int(match[3])
    least, most = (0 if match[2] == "<=" else number), (10**9 if match[2] == ">=" else number)
    return _core.Condition(subject=classes[match[1]], least=least, most=most)


def parse_table(text: str, title: str) -> Table:
    lines = [line for line in text.splitlines() if line and not line.startswith("#")]
    reader = csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE, restval="")
    described = (*_TEXT_COLUMNS, "priority", "support")
    columns = tuple(c for c in reader.fieldnames or () if c not in described)
    return Table(title, columns, tuple(_read_row(cells, columns) for cells in reader))


def _read_row(cells: Mapping[str, str], columns: Sequence[str]) -> Row:
    texts: dict[str, Any] = {name: cells.get(name, "") for name in _TEXT_COLUMNS}
    return Row(
        **texts,
        priority=float(cells.get("priority") or 0),
        support=int(cells["support"]) if cells.get("support") else None,
        values={c: None if cells[c] == "?" else float(cells[c]) for c in columns if cells[c]},
    )
