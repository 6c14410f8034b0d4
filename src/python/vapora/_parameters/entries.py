"""What a bank holds."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass

from vapora import _core
from vapora._base.arrays import Bools, Floats
from vapora._base.notes import Notes
from vapora._chem.catalog import Catalog
from vapora._curves import words
from vapora._curves.data import CurveData

UNSPECIFIED = (
    "unspecified"  # It was measured on an isomer or a mixture that its source leaves open.
)
MEAN = "middle"  # It was not measured itself, and lies between the listed stereoisomers.


@dataclass(frozen=True, eq=False)
class Entries:
    """The first compounds have curves. Of any others only the melting is known."""

    label: str
    structures: Sequence[str]
    stereochemistry: Notes  # UNSPECIFIED, MEAN, or nothing.
    tm: Floats  # Measured, or NaN.
    hfus: Floats
    melting_source: Notes
    curves: CurveData
    names: Sequence[str]  # For each curve.
    is_for_the_core: bool = False  # Whether its structures need no check that the core reads them.

    @functools.cached_property
    def catalog(self) -> Catalog:
        return Catalog(self.structures, self.is_for_the_core, len(self.curves))

    @functools.cached_property
    def core(self) -> _core.Bank:
        return _core.Bank(
            curves=self.curves.table,
            tm=self.tm,
            hfus=self.hfus,
            melting_source=self.melting_source.core,
            is_unspecified=self.are(UNSPECIFIED),
            is_mean=self.are(MEAN),
            wording=words.OF_CURVES,
        )

    def are(self, stereochemistry: str) -> Bools:
        return self.stereochemistry.equals(stereochemistry)
