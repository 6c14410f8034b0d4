"""Puts results beside the columns that they came from."""

from collections.abc import Mapping

import numpy as np
import polars as pl

from vapora._base.arrays import Floats, Ints
from vapora._base.notes import Notes
from vapora._io.csv_writer import Part
from vapora._io.source import unique_names

Cells = Floats | Ints | Notes | pl.Series


def to_series(name: str, values: Cells) -> pl.Series:
    if isinstance(values, Notes):
        return values.to_series(name)
    if isinstance(values, pl.Series):
        return values.alias(name)
    return pl.Series(name, np.ascontiguousarray(values), nan_to_null=True)


def names_beside(given: list[str], results: list[str]) -> dict[str, str]:
    """The results keep their fixed names. An input column of the same name gets `_input` added."""
    clashes = [name for name in given if name in results]
    names = unique_names(
        [*dict.fromkeys([*results, *given]), *(f"{name}_input" for name in clashes)]
    )
    return dict(zip(clashes, names[len(names) - len(clashes) :], strict=True))


def as_frame(part: Part) -> pl.DataFrame:
    return part if isinstance(part, pl.DataFrame) else beside(pl.DataFrame(), part)


def beside(given: pl.DataFrame, results: Mapping[str, Cells]) -> pl.DataFrame:
    renamed = given.rename(names_beside(given.columns, list(results)))
    return pl.DataFrame([*renamed, *(to_series(name, values) for name, values in results.items())])
