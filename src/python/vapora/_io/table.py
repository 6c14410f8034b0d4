"""The command line's reader, for Python."""

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING

from vapora._base.errors import warn

if TYPE_CHECKING:
    import polars

_QUANTITIES = (
    "tb",
    "temperature",
    "pressure",
    "anchor_temperature",
    "anchor_pressure",
    "tm",
    "hfus",
    "tc",
    "pc",
    "omega",
)


def read_table(
    path: str | os.PathLike[str],
    *,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    format: str | None = None,
) -> "polars.DataFrame":
    """Read a CSV, workbook, Parquet, `.smi`, SDF or ThermoML file, as the command line does.

    The columns that it recognises get their standard names, such as `smiles`, `tb_K`,
    `temperature_K` and `pressure_Pa`, and their numbers are in SI. The others stay as they were.
    `path` may be gzipped. The other arguments settle what the file leaves open: `columns` and
    `units` map a role to a header and to a unit, `sheet` and `encoding` are names, `decimal` is "."
    or ",", and `format` is "csv", "smi", "sdf", "xlsx", "parquet" or "xml".

    >>> read_table("examples/measurements.csv")["temperature_K"].dtype
    Float64
    """
    import numpy as np
    import polars as pl

    from vapora._io.columns import Columns
    from vapora._io.reading import open_source
    from vapora._io.roles import ROLES
    from vapora._io.source import ReadOptions

    options = ReadOptions(format, sheet, encoding, decimal, dict(columns or {}), dict(units or {}))
    with open_source(os.fspath(path), options, warn) as source:
        found, batches = Columns(source, options), list(source.batches())
    frame = pl.concat([batch.frame for batch in batches])
    numbers = np.concatenate([batch.numbers for batch in batches])

    names = {}
    if header := found.find("smiles") or (not found.find("inchi") and found.guess_structures()):
        names[header] = "smiles"
    for role in dict.fromkeys((*_QUANTITIES, *options.columns, *options.units)):
        if quantity := found.quantity(role):
            values, unreadable = quantity.read(frame)
            if (rows := np.flatnonzero(unreadable.present)).size:
                warn(
                    f"{source.name}, row {numbers[rows[0]]}: {unreadable.text(rows[0])}; "
                    f"{rows.size} such cells are NaN"
                )
            frame = frame.with_columns(pl.Series(quantity.header, values))
            names[quantity.header] = ROLES[role].header
    displaced = {
        name: f"{name}_input"
        for name in frame.columns
        if name in names.values() and name not in names
    }
    return frame.rename({**displaced, **names})
