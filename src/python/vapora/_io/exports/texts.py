"""The exports that are no tables. Each gives its text, and any remarks on the rows."""

import json
import re
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    import polars as pl

_DIPPR = ("A", "B", "C", "D", "E", "Tmin", "Tmax")
CONSTANTS = ("Tb", "Tc", "Pc")


def thermo_keywords(numbers: Mapping[str, float]) -> dict[str, Any]:
    known = {name: numbers[name] for name in CONSTANTS if (numbers[name] or 0) > 0}
    return {"DIPPR101_parameters": {"vapora": {name: numbers[name] for name in _DIPPR}}, **known}


def as_thermo(frames: Iterable["pl.DataFrame"]) -> tuple[str, list[str]]:
    """JSON, with the keywords of a VaporPressure for each row."""
    rows = [row for frame in frames for row in frame.iter_rows(named=True)]
    for row in rows:
        numbers = {name: row.pop(name) for name in (*_DIPPR, *CONSTANTS)}
        row["keywords"] = None if row["status"] == "failed" else thermo_keywords(numbers)
    return json.dumps(rows, indent=1, default=str) + "\n", []


def as_pycham(frames: Iterable["pl.DataFrame"]) -> tuple[str, list[str]]:
    """The two lines for its file of model variables."""
    import polars as pl

    from vapora._io.headers import recognize

    table = pl.concat(frames).filter(pl.col("status") != "failed")
    by_role = {
        found.role.name: name for name in reversed(table.columns) if (found := recognize(name))
    }
    names = table[by_role.get("name", table.columns[0])].cast(pl.String).fill_null("").to_list()
    for name in names:
        if not re.fullmatch(r"[^\s,=;]+", name):
            raise ValueError(
                f"PyCHAM cannot take {name!r} for a component; give a column of the names in "
                f"its chemical scheme"
            )
    pressures = ", ".join(f"{pressure:.6e}" for pressure in table["volP"])
    remarks = [
        f"{name}: {reason}" for name, reason in zip(names, table["reason"], strict=True) if reason
    ]
    greatest = (
        f"the greatest deviation from a curve is "
        f"{np.max(table['max_deviation'].to_numpy(), initial=0):.1%}"
    )
    return f"vol_Comp = {', '.join(names)}\nvolP = {pressures}\n", [greatest, *remarks]
