"""The job of `vapora export`: a prediction whose rows hold another program's coefficients."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import polars as pl

from vapora._base.arrays import Floats, Ints
from vapora._curves.batch import CurveBatch
from vapora._io.exports import export_quietly, thermo_constants, thermo_keywords
from vapora._io.headers import recognize
from vapora._jobs.results import Columns

_DIPPR = ("A", "B", "C", "D", "E", "Tmin", "Tmax")
_CONSTANTS = ("Tb", "Tc", "Pc")


@dataclass(frozen=True)
class Exporting:
    target: str
    t_min: float
    t_max: float

    @property
    def roles(self) -> list[str]:
        return []

    @property
    def rows_per_curve(self) -> int:
        return 1

    def blocks(
        self, curves: CurveBatch, inputs: Mapping[str, Floats], threads: int | None
    ) -> Iterator[tuple[Ints, Columns]]:
        found = export_quietly(curves, self.target, self.t_min, self.t_max)
        columns: Columns = {
            **found.numbers,
            **(thermo_constants(curves) if self.target == "thermo" else {}),
            "max_deviation": found.max_deviation,
            "method": curves.data.method,
            "status": found.status,
            "reason": found.reason,
            "source": curves.data.source,
        }
        yield np.arange(len(curves)), columns


def as_thermo(frames: Iterable[pl.DataFrame]) -> str:
    """JSON, with the keywords of a VaporPressure for each row."""
    rows = [row for frame in frames for row in frame.iter_rows(named=True)]
    for row in rows:
        numbers = {name: row.pop(name) for name in _DIPPR}
        constants = {name: row.pop(name) or np.nan for name in _CONSTANTS}
        row["keywords"] = None if row["status"] == "failed" else thermo_keywords(numbers, constants)
    return json.dumps(rows, indent=1, default=str) + "\n"


def as_pycham(frames: Iterable[pl.DataFrame]) -> tuple[str, list[str]]:
    """The two lines for its file of model variables, and what else there is to say of the rows."""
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
