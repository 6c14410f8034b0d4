"""A bank of measured curves, as users hold it."""

import os

from vapora._base.atomic import write_atomically
from vapora._curves import stored_json
from vapora._parameters import stored_bank
from vapora._parameters.entries import MEAN, Entries


class Bank:
    """Curves from your own measurements, from `build_bank` or `load_bank`, for `predict`."""

    def __init__(self, entries: Entries) -> None:
        self._entries = entries

    def __len__(self) -> int:
        return int((~self._entries.are(MEAN)).sum())

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write it to `path` as JSON. The file appears whole or not at all.

        >>> vapora.build_bank(["CCCC"] * 2, [250, 270], [39e3, 92e3]).save("mine.json")
        """
        with write_atomically(path) as stream:
            stream.write(stored_bank.to_json(self._entries))

    def __getstate__(self) -> bytes:
        return stored_bank.to_json(self._entries)

    def __setstate__(self, text: bytes) -> None:
        self._entries = stored_bank.from_json(text)

    def __repr__(self) -> str:
        return f"<Bank: {len(self)} compounds from {self._entries.label}>"


# A pickle names its class, and this name stays put whatever becomes of the private modules.
Bank.__module__ = "vapora"


def entries_of(bank: Bank) -> Entries:
    return bank._entries  # noqa: SLF001 - The one way in, for the rest of the package.


def load_bank(path: str | os.PathLike[str]) -> Bank:
    """Read the bank that this or any earlier release saved at `path`.

    >>> vapora.build_bank(["CCCC"] * 2, [250, 270], [39e3, 92e3]).save("mine.json")
    >>> len(load_bank("mine.json"))
    1
    """
    return Bank(stored_json.load(path, stored_bank.from_json))
