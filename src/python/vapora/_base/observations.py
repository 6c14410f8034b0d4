"""Points that are to correct an estimate, each with its phase, its source and its errors."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from vapora._base.arrays import Bools, Floats, Ints
from vapora._base.errors import shorten
from vapora._base.notes import Notes
from vapora._base.points import Points

# Relative errors at one atmosphere, for points of which nothing more is known.
SHARED_ERROR, NOISE = 0.01, 0.002


@dataclass(frozen=True)
class Observations(Points):
    """A series is one compound's points of one phase from one source."""

    is_solid: Bools
    source: Notes
    shared_error: Floats  # What the whole series may be off by, at one atmosphere.
    noise: Floats  # The least scatter of the point.

    @classmethod
    def at(cls, points: Points, is_solid: Bools | bool, source: Notes) -> "Observations":
        each = (np.full(len(points), error) for error in (SHARED_ERROR, NOISE))
        solid = np.broadcast_to(is_solid, len(points))
        return cls(points.index, points.size, points.t, points.p, solid, source, *each)

    def take(self, rows: Ints | Bools | slice) -> "Observations":
        """Some of the points. The compounds keep their numbers."""
        return Observations(
            self.index[rows],
            self.size,
            self.t[rows],
            self.p[rows],
            self.is_solid[rows],
            self.source.take(rows),
            self.shared_error[rows],
            self.noise[rows],
        )

    def joined(self, other: "Observations") -> "Observations":
        def both(name: str) -> Any:
            return np.concatenate([getattr(self, name), getattr(other, name)])

        padded = Notes(np.pad(self.source.codes, (0, len(other))), self.source.texts)
        return Observations(
            both("index"),
            self.size,
            both("t"),
            both("p"),
            both("is_solid"),
            padded.replace(np.arange(len(other)) + len(self), other.source),
            both("shared_error"),
            both("noise"),
        )

    def in_order(self) -> "Observations":
        """By compound, series and temperature, whatever the order that they came in."""
        ranks = np.unique(np.array(self.source.texts, object), return_inverse=True)[1]
        keys = (self.p, self.t, ranks[self.source.codes], self.is_solid, self.index)
        return self.take(np.lexsort(keys))

    def series(self) -> Ints:
        """The series of each point. The points must be in order."""
        keys = (self.index, self.is_solid, self.source.codes)
        is_new = np.any([key[1:] != key[:-1] for key in keys], axis=0)
        return np.concatenate([[0], np.cumsum(is_new)])[: len(self)].astype(np.int64)


def texts_per_point(values: Any, size: int, name: str) -> Notes:
    """From one text, or from one for each point."""
    if isinstance(values, Notes):
        return values
    if values is None or isinstance(values, str):
        return Notes.everywhere(size, values) if values else Notes.blank(size)
    texts = ["" if value is None or value != value else str(value) for value in values]
    if len(texts) != size:
        raise ValueError(
            f"{name} has {len(texts)} values; give one, or one for each of {size} points"
        )
    return Notes.of(texts)


def are_solid(phases: Notes) -> Bools:
    for text in set(phases.texts) - {"", "liquid", "solid"}:
        raise ValueError(f"the phase of a point is 'liquid' or 'solid', not {shorten(text)!r}")
    return phases.equals("solid")
