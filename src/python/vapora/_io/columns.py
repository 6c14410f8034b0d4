"""Picks a table's columns by their roles, and reads their numbers into SI units."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from vapora._base.arrays import Floats
from vapora._base.errors import Hinted, shorten
from vapora._base.notes import Notes
from vapora._base.units import Dimension, Unit
from vapora._chem.structures import is_structure
from vapora._io.roles import ROLES, Role, recognize, unit_in
from vapora._io.source import ReadOptions, Source

_MISSING = ("", "na", "n/a", "#n/a", "n.a.", "nan", "null", "none", "-", "–", "—")
_GROUPED = r"^[+-]?[1-9][0-9]{{0,2}}(\{mark}[0-9]{{3}})+"


@dataclass(frozen=True)
class Quantity:
    """A column of numbers."""

    header: str
    dimension: Dimension
    unit: Unit | None  # None if each cell has to state its own.
    decimal: str

    def read(self, frame: pl.DataFrame) -> tuple[Floats, Notes]:
        """The values in SI, NaN where missing, and a reason for each cell that is no number."""
        column = frame[self.header]
        if column.dtype.is_numeric() and self.unit:
            return self.unit.to_si(column.cast(pl.Float64).to_numpy()), Notes.blank(len(frame))

        written = column.cast(pl.String).fill_null("").str.strip_chars()
        text = self._with_decimal_point(written)
        numbers = text.cast(pl.Float64, strict=False).to_numpy()
        values = self.unit.to_si(numbers) if self.unit else np.full(len(frame), np.nan)
        rows = np.flatnonzero(
            np.isnan(values) & ~written.str.to_lowercase().is_in(_MISSING).to_numpy()
        )
        values[rows], readable = np.nan, []
        for row in rows.tolist():
            values[row] = self._with_own_unit(text[row])
            problem = f"{self.header} holds {shorten(written[row], 30)!r}, which is no "
            readable.append(problem + self.dimension.name if np.isnan(values[row]) else "")
        return values, Notes.blank(len(frame)).replace(rows, Notes.of(readable))

    def _with_decimal_point(self, text: pl.Series) -> pl.Series:
        other = "," if self.decimal == "." else "."
        text = text.str.replace_all("−", "-").str.replace_all(r"(\d)[\s'’](\d{3})\b", "$1$2")
        grouped = text.str.contains(_GROUPED.format(mark=other) + rf"(\{self.decimal}[0-9]*)?$")
        return (
            text.str.replace_all(other, "", literal=True)
            .zip_with(grouped, text)
            .str.replace(self.decimal, ".", literal=True)
        )

    def _with_own_unit(self, text: str) -> float:
        try:
            number, unit = self.dimension.split(text)
        except ValueError:
            return np.nan
        return unit.to_si(number) if unit else np.nan


class Columns:
    """A role is looked for only when a job needs it, so an unused column is never in the way."""

    def __init__(self, source: Source, options: ReadOptions) -> None:
        self._name, self._options = source.name, options
        self._frame, self._delimiter = source.first.frame, source.delimiter
        self._chosen = {**source.known_columns, **options.columns}
        for role in (*options.columns, *options.units):
            if role not in ROLES:
                raise ValueError(
                    f"there is no column role {role!r}; choose from {', '.join(ROLES)}"
                )

    def find(self, role: str) -> str | None:
        """The header of the column that has this role."""
        if role in self._chosen:
            return None if self._chosen[role].lower() == "none" else self._named(self._chosen[role])
        taken = {header.strip().casefold() for header in self._chosen.values()}
        headers = {
            h: recognize(h) for h in self._frame.columns if h.strip().casefold() not in taken
        }
        found = {h: header for h, header in headers.items() if header and header.role.name == role}
        candidates = [h for h, header in found.items() if header.is_exact] or list(found)
        if len(candidates) == 1 and f"{candidates[0]}_2" in headers:  # It stood there twice.
            candidates.append(f"{candidates[0]}_2")
        return self._only(role, candidates)

    def has(self, role: str) -> bool:
        return any(
            header and header.role.name == role for header in map(recognize, self._frame.columns)
        )

    def is_chosen(self, *roles: str) -> bool:
        """Whether the user, or the format, has named a column for any of these roles."""
        return any(role in self._chosen for role in roles)

    def find_structures(self) -> str | None:
        return self.find("smiles") or self.find("inchi")

    def guess_structures(self) -> str | None:
        """The column that holds structures, where no header says so."""

        def holds_structures(column: pl.Series) -> bool:
            texts = [text for text in column.head(200).drop_nulls() if text.strip()]
            return 2 * sum(len(text) > 1 and is_structure(text) for text in texts) > len(texts)

        return self._only(
            "smiles", [c.name for c in self._frame if c.dtype == pl.String and holds_structures(c)]
        )

    def quantity(self, role: str) -> Quantity | None:
        header, dimension = self.find(role), ROLES[role].dimension
        if header is None or dimension is None:
            return None
        return Quantity(
            header, dimension, self._unit(ROLES[role], dimension, header), self._decimal(header)
        )

    def optional(self, role: str, notify: Callable[[str], None]) -> Quantity | None:
        """For a column that a job can do without: one that cannot be read is named, and left."""
        if self.is_chosen(role) or role in self._options.units:
            return self.quantity(role)
        try:
            return self.quantity(role)
        except ValueError as error:
            (hinted,) = error.args
            notify(Hinted(f"a column is not used: {hinted}", **hinted.options))
            return None

    def require(self, role: str) -> Quantity:
        quantity = self.quantity(role)
        if quantity is None:
            raise self.missing(role)
        return quantity

    def missing(self, role: str) -> ValueError:
        return ValueError(
            Hinted(
                f"{self._name} has no {ROLES[role].header} column. Its columns are "
                f"{shorten(', '.join(self._frame.columns), 300)}; say which is the {role}",
                column=f"{role}=HEADER",
            )
        )

    def _only(self, role: str, candidates: list[str]) -> str | None:
        if len(candidates) > 1:
            raise ValueError(
                Hinted(
                    f"{self._name}: the columns {' and '.join(map(repr, candidates))} could each "
                    f"be the {role}; choose one",
                    column=f"{role}=HEADER",
                )
            )
        return candidates[0] if candidates else None

    def _named(self, wanted: str) -> str:
        for same in (str, lambda text: text.strip().casefold()):
            for header in self._frame.columns:
                if same(header) == same(wanted):
                    return header
        raise ValueError(
            f"{self._name} has no column {wanted!r}; its columns are "
            f"{shorten(', '.join(self._frame.columns), 300)}"
        )

    def _unit(self, role: Role, dimension: Dimension, header: str) -> Unit | None:
        if role.name in self._options.units:
            return dimension.unit(self._options.units[role.name])
        unit = unit_in(header, dimension)
        cells = self._frame[header].cast(pl.String)
        if unit is None and cells.str.contains(r"^[\s0-9.,+eE-]*[0-9]\s*$").any():
            raise ValueError(
                Hinted(
                    f"{self._name}: the column {header!r} names no unit that we know; state "
                    f"its unit ({dimension.unit_names}), or leave it out",
                    unit=f"{role.name}=UNIT",
                    column=f"{role.name}=none",
                )
            )
        return unit

    def _decimal(self, header: str) -> str:
        if self._options.decimal is not None:
            return self._options.decimal
        if self._frame[header].dtype != pl.String:
            return "."
        cells = self._frame[header].str.strip_chars()
        marks = _decimal_marks(cells) or self._marks_elsewhere
        if len(marks) == 1:
            return next(iter(marks))
        # What is left to go by is the separator, and 1,234 or 1.234 can be read two ways.
        usual, other = (
            (",", ".") if self._delimiter == ";" and cells.str.contains(",").any() else (".", ",")
        )
        doubtful = cells.filter(cells.str.contains(rf"[0-9]\{other}[0-9]"))
        if len(doubtful):
            raise ValueError(
                Hinted(
                    f"{self._name}: {doubtful[0]!r} in the column {header!r} can be read in two "
                    "ways; give the decimal mark",
                    decimal=".|,",
                )
            )
        return usual

    @cached_property
    def _marks_elsewhere(self) -> set[str]:
        texts = (c.head(1_000).str.strip_chars() for c in self._frame if c.dtype == pl.String)
        return set().union(*map(_decimal_marks, texts))


def _decimal_marks(cells: pl.Series) -> set[str]:
    """The marks that some cell uses in a way that a separator of thousands cannot be used."""
    marks = set()
    for mark in ".,":
        ends_a_number = cells.str.contains(
            rf"^[+−-]?[0-9.,\s]*\{mark}[0-9]+([eE][+-]?[0-9]+)?(\s*[°A-DF-Za-df-z]{{1,5}})?$"
        )
        if (ends_a_number & ~cells.str.contains(_GROUPED.format(mark=mark) + "([^0-9eE]|$)")).any():
            marks.add(mark)
    return marks
