"""Writes a few rows without a library of tables, which takes longer to load than they to write."""

import csv
import math
import re
from collections.abc import Mapping
from typing import TextIO

from vapora._base.arrays import Floats
from vapora._base.notes import Notes

LIKE_A_FORMULA = r"(?s)^(\s*[=+@-].|[\t\r])"
NUMBER = r"^\s*[+-]?[0-9.,]*[0-9][.,]?([eE][+-]?[0-9]+)?\s*$"


def _cells(column: Floats | Notes) -> list[str]:
    if not isinstance(column, Notes):
        return ["" if math.isnan(x) else repr(x) for x in column.tolist()]
    return [
        f"'{x}" if re.match(LIKE_A_FORMULA, x) and not re.match(NUMBER, x) else x
        for x in column.to_array()
    ]


def write_csv(columns: Mapping[str, Floats | Notes], stream: TextIO) -> None:
    rows = zip(*map(_cells, columns.values()), strict=True)
    csv.writer(stream, lineterminator="\n").writerows([list(columns), *rows])
