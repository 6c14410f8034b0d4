"""What every file format is read into: named columns, in batches of rows."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import IO

import polars as pl

from vapora._base.arrays import Ints
from vapora._base.notes import Notes

BATCH_ROWS = 50_000


@dataclass(frozen=True)
class ReadOptions:
    """What the user says of a file, to settle what the file leaves open."""

    format: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    columns: dict[str, str] = field(default_factory=dict)  # A header for a role, or "none".
    units: dict[str, str] = field(default_factory=dict)  # A unit for a role.

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise ValueError(f"the decimal mark must be '.' or ',', not {self.decimal!r}")


@dataclass(frozen=True)
class File:
    name: str  # For messages.
    stream: IO[bytes]  # Seekable, and already unzipped.
    options: ReadOptions
    notify: Callable[[str], None]  # Takes what the user should know, though reading goes on.
    cleanup: ExitStack  # Unwound when the file is closed.


@dataclass(frozen=True)
class Rows:
    frame: pl.DataFrame
    numbers: Ints  # Each row's place in the file, from 1, as an editor or a spreadsheet shows it.
    problems: Notes | None = None  # Why a row could not be read.

    def __len__(self) -> int:
        return len(self.numbers)

    def slice(self, start: int, size: int) -> "Rows":
        rows = slice(start, start + size)
        return Rows(
            self.frame[rows], self.numbers[rows], self.problems and self.problems.take(rows)
        )


@dataclass(frozen=True)
class Source:
    name: str
    first: Rows  # It gives the columns, and is what they are recognised by.
    rest: Iterator[Rows]
    known_columns: dict[str, str] = field(default_factory=dict)  # Roles that the format fixes.
    delimiter: str | None = None
    is_plain: bool = False  # Whether the table is all that the file holds.
    progress: Callable[[], float | None] = lambda: None  # The share that has been read.

    def batches(self) -> Iterator[Rows]:
        yield self.first
        yield from self.rest


def unique_names(names: list[str]) -> list[str]:
    """Column names with none blank and none repeated."""
    taken: dict[str, None] = {}
    for place, name in enumerate(names, 1):
        stem = name if name.strip() else f"column_{place}"
        candidate, copy = stem, 1
        while candidate in taken:
            copy += 1
            candidate = f"{stem}_{copy}"
        taken[candidate] = None
    return list(taken)
