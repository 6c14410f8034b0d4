"""A text for each row of a large batch, such as the reason for a refusal, with its flags."""

import functools
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from vapora import _core
from vapora._base.arrays import Bools, Floats, Ints, Texts
from vapora._base.flags import flags_named, names_of

if TYPE_CHECKING:
    import polars


class Notes:
    """Each distinct text is stored once, in the core. An empty text is no note.

    A note that is a reason or a caution has the `flags` that say the same as data.
    """

    def __init__(self, core: _core.Notes) -> None:
        self.core = core

    @classmethod
    def blank(cls, size: int) -> "Notes":
        return cls(_core.Notes(size))

    @classmethod
    def everywhere(cls, size: int, text: str, flags: int = 0) -> "Notes":
        return cls(_core.Notes.everywhere(size, text, flags))

    @classmethod
    def where(cls, mask: Bools, text: str, flags: int = 0) -> "Notes":
        return cls(_core.Notes.where(mask, text, flags))

    @classmethod
    def coded(cls, codes: Ints, texts: Sequence[str], flags: int = 0) -> "Notes":
        """From each row's place among the texts."""
        return cls(_core.Notes.decode(codes, texts, flags))

    @classmethod
    def about(
        cls, mask: Bools, values: Floats, describe: Callable[[float], str], flags: int = 0
    ) -> "Notes":
        """Where `mask` holds, a text about the value there."""
        if not mask.any():
            return cls.blank(len(mask))
        distinct, inverse = np.unique(values[mask], return_inverse=True)
        codes = np.zeros(mask.shape, np.int32)
        codes[mask] = inverse + 1
        return cls.coded(codes, ("", *map(describe, distinct.tolist())), flags)

    @classmethod
    def of(cls, texts: Sequence[str], flags: int = 0) -> "Notes":
        known: dict[str, int] = {}
        codes = [known.setdefault(text, len(known)) for text in texts]
        return cls.coded(np.array(codes, np.int32), tuple(known), flags)

    @classmethod
    def naming(cls, flags: Ints) -> "Notes":
        """The names of each row's flags."""
        distinct, inverse = np.unique(flags, return_inverse=True)
        return cls.coded(inverse, [names_of(own) for own in distinct.tolist()])

    @classmethod
    def concatenated(cls, parts: Sequence["Notes"]) -> "Notes":
        whole, first = cls.blank(sum(map(len, parts))), 0
        for part in parts:
            whole, first = whole.replace(first + np.arange(len(part)), part), first + len(part)
        return whole

    @classmethod
    def listed(
        cls, size: int, rows: Ints, texts: Sequence[str], most: int, flags: int = 0
    ) -> "Notes":
        """For each row, the first few distinct texts that belong to it."""
        by_row: dict[int, dict[str, None]] = {}
        for row, text in zip(rows.tolist(), texts, strict=True):
            by_row.setdefault(row, {})[text] = None
        lists = [
            "; ".join(list(own)[:most])
            + (f"; and {len(own) - most} more" if len(own) > most else "")
            for own in by_row.values()
        ]
        return cls.blank(size).replace(np.array(list(by_row), np.int64), cls.of(lists, flags))

    def __len__(self) -> int:
        return len(self.core)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (self.codes, self.texts, self.flags)

    def any(self) -> bool:
        return self.core.any()

    @property
    def present(self) -> Bools:
        return self.core.present()

    @property
    def flags(self) -> NDArray[np.int64]:
        return self.core.flags()

    @functools.cached_property
    def _encoded(self) -> tuple[NDArray[np.int32], tuple[str, ...]]:
        return self.core.encode()

    @property
    def codes(self) -> NDArray[np.int32]:
        """Each row's place among the `texts`."""
        return self._encoded[0]

    @property
    def texts(self) -> tuple[str, ...]:
        """The empty one, and the others in the order in which they first occur."""
        return self._encoded[1]

    def text(self, row: int | np.integer[Any]) -> str:
        return self.core.text(row)

    def equals(self, text: str) -> Bools:
        return np.array([own == text for own in self.texts])[self.codes]

    def to_array(self) -> Texts:
        return np.array(self.texts, dtype=object)[self.codes]

    def to_series(self, name: str) -> "polars.Series":
        import polars

        return polars.Series(name, self.texts, polars.String).gather(self.codes)

    def flagged(self, flags: Ints | int) -> "Notes":
        """The same texts, with these flags in place of their own."""
        if not self.any():
            return self
        return Notes(self.core.with_flags(np.broadcast_to(flags, len(self))))

    def flagged_by_name(self, names: "Notes") -> "Notes":
        return self.flagged(np.array([flags_named(own) for own in names.texts])[names.codes])

    def take(self, rows: Ints | Bools | slice) -> "Notes":
        if isinstance(rows, slice):
            return Notes(self.core.take(np.arange(*rows.indices(len(self)))))
        chosen = np.flatnonzero(rows) if rows.dtype == bool else np.asarray(rows, np.int64)
        return Notes(self.core.take(chosen))

    def map(self, rewrite: Callable[[str], str]) -> "Notes":
        if not self.any():
            return self
        return Notes.coded(self.codes, ["", *map(rewrite, self.texts[1:])]).flagged(self.flags)

    def only(self, mask: Bools) -> "Notes":
        return Notes(self.core.only(mask))

    def otherwise(self, other: "Notes") -> "Notes":
        """These notes, and the other's where these are empty."""
        return Notes(self.core.otherwise(other.core))

    def plus(self, other: "Notes") -> "Notes":
        """Both texts and the flags of both, where both are present."""
        return Notes(self.core.plus(other.core))

    def before(self, other: "Notes") -> "Notes":
        """The flags of both, and these texts where both are present."""
        if not self.any():
            return other
        return self.otherwise(other).flagged(self.flags | other.flags)

    def replace(self, rows: Ints, other: "Notes") -> "Notes":
        """A copy with the other's notes in the given rows."""
        return Notes(self.core.put(rows, other.core))


def _unpickled(codes: Ints, texts: Sequence[str], flags: Ints) -> Notes:
    return Notes.coded(codes, texts).flagged(flags)
