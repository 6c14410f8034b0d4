"""A text for each row of a large batch, such as the reason for a refusal."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import NDArray

from vapora._base.arrays import Bools, Floats, Ints

if TYPE_CHECKING:
    import polars


@dataclass(frozen=True)
class Notes:
    """Each distinct text is stored once. Code 0 is the empty text."""

    codes: NDArray[np.int32]
    texts: Sequence[str] = ("",)

    @classmethod
    def blank(cls, size: int) -> Self:
        return cls(np.zeros(size, np.int32))

    @classmethod
    def everywhere(cls, size: int, text: str) -> Self:
        return cls(np.ones(size, np.int32), ("", text))

    @classmethod
    def where(cls, mask: Bools, text: str) -> Self:
        return cls(mask.astype(np.int32), ("", text))

    @classmethod
    def about(cls, mask: Bools, values: Floats, describe: Callable[[float], str]) -> Self:
        """Where `mask` holds, a text about the value there."""
        distinct, inverse = np.unique(values[mask], return_inverse=True)
        codes = np.zeros(mask.shape, np.int32)
        codes[mask] = inverse + 1
        return cls(codes, ("", *map(describe, distinct.tolist())))

    @classmethod
    def of(cls, texts: Sequence[str]) -> Self:
        known = {"": 0}
        codes = [known.setdefault(text, len(known)) for text in texts]
        return cls(np.array(codes, np.int32), tuple(known))

    @classmethod
    def concatenated(cls, parts: Sequence["Notes"]) -> "Notes":
        offsets = np.cumsum([0, *(len(part.texts) for part in parts)])
        codes = [
            np.where(part.present, part.codes + offset, 0)
            for part, offset in zip(parts, offsets, strict=False)
        ]
        return cls(
            np.concatenate(codes).astype(np.int32), [text for part in parts for text in part.texts]
        )

    @classmethod
    def listed(cls, size: int, rows: Ints, texts: Sequence[str], most: int) -> "Notes":
        """For each row, the first few distinct texts that belong to it."""
        by_row: dict[int, dict[str, None]] = {}
        for row, text in zip(rows.tolist(), texts, strict=True):
            by_row.setdefault(row, {})[text] = None
        lists = [
            "; ".join(list(own)[:most])
            + (f"; and {len(own) - most} more" if len(own) > most else "")
            for own in by_row.values()
        ]
        return cls.blank(size).replace(np.array(list(by_row), np.int64), cls.of(lists))

    @property
    def present(self) -> Bools:
        return np.not_equal(self.codes, 0)

    def text(self, row: int) -> str:
        return self.texts[int(self.codes[row])]

    def equals(self, text: str) -> Bools:
        return np.array([own == text for own in self.texts])[self.codes]

    def to_array(self) -> NDArray[np.object_]:
        own = (
            self.compact()
            if len(self.texts) > 4 * self.codes.size > 0 and self.codes.ndim == 1
            else self
        )
        return np.array(own.texts, dtype=object)[own.codes]

    def to_series(self, name: str) -> "polars.Series":
        import polars

        return polars.Series(name, self.texts, polars.String).gather(self.codes)

    def take(self, rows: Any) -> "Notes":
        return Notes(self.codes[rows], self.texts)

    def map(self, rewrite: Callable[[str], str]) -> "Notes":
        """Texts that no row uses are dropped: a batch shares its own among all its notes."""
        used = np.flatnonzero(np.bincount(self.codes)[1:]) + 1
        codes = np.zeros(len(self.texts), np.int32)
        codes[used] = np.arange(1, len(used) + 1)
        return Notes(codes[self.codes], ["", *(rewrite(self.texts[i]) for i in used.tolist())])

    def only(self, mask: Bools) -> "Notes":
        return Notes(np.where(mask, self.codes, 0), self.texts)

    def otherwise(self, other: "Notes") -> "Notes":
        """These texts, and the other's where these are empty."""
        if not other.codes.any():
            return self
        if not self.codes.any():
            return other
        rows = np.flatnonzero(other.present & ~self.present)
        return self.replace(rows, other.take(rows))

    def replace(self, rows: Ints, other: "Notes") -> "Notes":
        """A copy with the other's texts in the given rows."""
        codes = self.codes.copy()
        if other.texts is self.texts:
            codes[rows] = other.codes
            return Notes(codes, self.texts)
        codes[rows] = np.where(other.present, other.codes + len(self.texts), 0)
        return Notes(codes, (*self.texts, *other.texts))

    def plus(self, other: "Notes") -> "Notes":
        """Both texts, where both are present."""
        rows = np.flatnonzero(self.present & other.present)
        if rows.size == 0:
            return self.otherwise(other)
        width = len(other.texts)
        keys = self.codes[rows].astype(np.int64) * width + other.codes[rows]
        distinct, inverse = np.unique(keys, return_inverse=True)
        texts = [f"{self.texts[k // width]}; {other.texts[k % width]}" for k in distinct.tolist()]
        return self.otherwise(other).replace(
            rows, Notes((inverse + 1).astype(np.int32), ["", *texts])
        )

    def compact(self) -> "Notes":
        """The same notes without the texts that no row uses."""
        used, inverse = np.unique(np.append(self.codes, 0), return_inverse=True)
        return Notes(inverse[:-1].astype(np.int32), tuple(self.texts[i] for i in used.tolist()))
