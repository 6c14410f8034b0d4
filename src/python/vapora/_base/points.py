"""Measured points, each belonging to one compound, and sums over each compound's points."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vapora._base.arrays import Bools, Floats, Ints, as_indices, as_numbers, per_compound


@dataclass(frozen=True)
class Groups:
    """Reduces an array with a value for each member to one with a value for each group."""

    index: Ints
    size: int

    def counts(self) -> NDArray[np.intp]:
        return np.bincount(self.index, minlength=self.size)

    def sums(self, values: Floats | Bools) -> Floats:
        return np.bincount(self.index, values, self.size).astype(np.float64)

    def means(self, values: Floats) -> Floats:
        with np.errstate(invalid="ignore"):
            return self.sums(values) / self.counts()

    def extreme(self, which: np.ufunc, values: Floats) -> Floats:
        """`which` is `np.fmin` or `np.fmax`."""
        result = np.full(self.size, np.nan)
        which.at(result, self.index, values)
        return result

    def medians(self, values: Floats) -> Floats:
        """NaN is left out."""
        known = ~np.isnan(values)
        values, index = values[known], self.index[known]
        ordered = np.append(values[np.lexsort((values, index))], np.nan)
        counts = np.bincount(index, minlength=self.size)
        first = np.cumsum(counts) - counts
        middle = (ordered[first + (counts - 1) // 2] + ordered[first + counts // 2]) / 2
        return np.where(counts > 0, middle, np.nan)


@dataclass(frozen=True)
class Points(Groups):
    """The groups are the compounds."""

    t: Floats
    p: Floats

    @classmethod
    def of(
        cls, T: ArrayLike, P: ArrayLike, index: ArrayLike | None, compounds: int | None = None
    ) -> "Points":
        t, p = (
            np.require(np.atleast_1d(as_numbers(x, name)), np.float64, ["C", "A"])
            for x, name in ((T, "T"), (P, "P"))
        )
        given = np.zeros(len(t), np.int64) if index is None else as_indices(index)
        rows = np.require(given, np.int64, ["C", "A"])
        if t.ndim != 1 or t.shape != p.shape or t.shape != rows.shape:
            raise ValueError(
                f"T, P and index must be lists of one length, not {t.shape}, {p.shape} and "
                f"{rows.shape}"
            )
        # Read without its sign, a negative index is beyond any limit.
        needed = int(rows.view(np.uint64).max()) + 1 if len(rows) else int(index is None)
        # An index far beyond the number of points is a column of identifiers, not of positions.
        limit = 100 * len(t) + 100_000 if compounds is None else compounds
        if needed > limit:
            raise IndexError(
                f"index must number the compounds from 0, but runs from {rows.min()} to "
                f"{rows.max()}"
            )
        return cls(rows, needed if compounds is None else compounds, t, p)

    def __len__(self) -> int:
        return len(self.t)

    @property
    def is_valid(self) -> Bools:
        return (self.t > 0) & (self.p > 0) & np.isfinite(self.t) & np.isfinite(self.p)

    def per_point(self, values: ArrayLike, name: str) -> Floats:
        return per_compound(values, len(self), name)

    def select(self, mask: Bools) -> "Points":
        """Some of the points. The compounds keep their numbers."""
        return Points(self.index[mask], self.size, self.t[mask], self.p[mask])
