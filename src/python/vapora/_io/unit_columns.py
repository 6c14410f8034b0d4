"""The columns that say how the values in the column beside them are meant."""

import re

import polars as pl

from vapora._base.units import Dimension

UNITS = re.compile(r"(?i)\s*(.*[\s_.])?units?(_\d+)?\s*")
_SIGN = r"""^['"]?([<>]=?|[=~≈≤≥])['"]?$"""
_ROWS_LOOKED_AT = 200


def beside(frame: pl.DataFrame, header: str, step: int) -> str | None:
    place = frame.columns.index(header) + step
    return frame.columns[place] if 0 <= place < frame.width else None


def _texts(frame: pl.DataFrame, header: str | None) -> pl.Series:
    if header is None or frame[header].dtype != pl.String:
        return pl.Series(dtype=pl.String)
    return frame[header].head(_ROWS_LOOKED_AT).str.strip_chars().replace("", None).drop_nulls()


def signs_of(frame: pl.DataFrame, header: str) -> str | None:
    """The column before it, if that says whether each value is only a bound."""
    before = beside(frame, header, -1)
    cells = _texts(frame, before)
    return before if len(cells) and cells.str.contains(_SIGN).all() else None


def units_of(frame: pl.DataFrame, header: str, dimension: Dimension) -> str | None:
    """The column after it, if that gives each value's unit."""
    after = beside(frame, header, 1)
    is_titled = after is not None and UNITS.fullmatch(after)
    return after if is_titled and any(map(dimension.find, _texts(frame, after))) else None
