"""The curves in a table that `vapora fit` wrote."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from vapora._base.arrays import Floats
from vapora._base.flags import Flag
from vapora._base.notes import Notes
from vapora._base.units import NUMBER, TEMPERATURE
from vapora._curves.batch import CurveBatch
from vapora._curves.data import CurveData
from vapora._curves.equations import EQUATIONS, Conversion, find_equation, from_coefficients
from vapora._curves.terms import Phase, Spread
from vapora._io.columns import Columns
from vapora._io.headers import Header
from vapora._io.quantities import Quantity
from vapora._io.roles import Role
from vapora._io.source import Rows

_BASES: dict[str, float | str] = {"ln": "e", "log10": 10}


@dataclass(frozen=True)
class FittedColumns:
    numbers: dict[str, Quantity]

    @classmethod
    def find(cls, columns: Columns) -> "FittedColumns | None":
        if not {"equation", "units"} <= set(columns.headers):
            return None
        wanted = {name for equation in EQUATIONS.values() for name in equation.parameters}
        wanted |= {
            "rms",
            "points",
            *(f"{end}_{u.name}" for end in ("t_min", "t_max") for u in TEMPERATURE.units.values()),
        }
        plain = Header(Role("coefficient", "", "", NUMBER), NUMBER.si)
        return cls(
            {name: columns.numbers(name, plain) for name in columns.headers if name in wanted}
        )

    @property
    def headers(self) -> tuple[str, ...]:
        return ("equation", "units", *self.numbers)

    def curves(self, rows: Rows) -> CurveBatch:
        def texts(name: str) -> pl.Series:
            return (
                rows.frame.get_column(name, default=pl.Series([""] * len(rows)))
                .cast(pl.String)
                .fill_null("")
            )

        values, problems = {}, Notes.blank(len(rows))
        for name, quantity in self.numbers.items():
            values[name], unreadable, _ = quantity.read(rows)
            problems = problems.otherwise(unreadable)
        data = _nothing(len(rows), "")
        forms = (texts("equation") + "\n" + texts("units")).to_numpy()
        for form in dict.fromkeys(forms):
            own = np.flatnonzero(forms == form)
            name, _, units = form.partition("\n")
            data = data.put(
                own, _of_one_form(name, units, {k: v[own] for k, v in values.items()}, len(own))
            )

        status, reason = texts("status").to_numpy(), Notes.of(texts("reason").to_list())
        is_solid = texts("phase").str.starts_with("solid").to_numpy()
        return CurveBatch(
            data.replace(
                reason=reason.only(status == "failed")
                .flagged(Flag.NO_CURVE)
                .otherwise(problems.flagged(Flag.INVALID_INPUT))
                .otherwise(data.reason),
                caution=reason.only(status == "caution")
                .flagged(Flag.UNCLASSIFIED)
                .plus(data.caution),
                phase=np.where(is_solid, Phase.SOLID, Phase.LIQUID),
            )
        )


def _nothing(size: int, reason: str) -> CurveData:
    unknown = np.full(size, np.nan)
    data, _ = from_coefficients("antoine", dict.fromkeys("ABC", unknown), Conversion())
    return data.replace(
        reason=Notes.everywhere(size, reason, Flag.INVALID_INPUT), spread=Spread(unknown)
    )


def _of_one_form(name: str, units: str, values: dict[str, Floats], size: int) -> CurveData:
    try:
        equation, (base, p_unit, t_unit) = find_equation(name), _split(units)
        given = {key: values[key] for key in equation.parameters if key in values}
        given |= {
            end: values[key] for end in ("t_min", "t_max") if (key := f"{end}_{t_unit}") in values
        }
        if not given:
            raise ValueError(f"the table has no coefficients of {name}")
        data, _ = from_coefficients(name, given, Conversion.to_si(base, p_unit, t_unit))
    except ValueError as error:
        return _nothing(size, str(error))
    # The table has no covariance, so the interval is that of the points' scatter alone.
    unknown = np.full(size, np.nan)
    freedom = values.get("points", unknown) - len(equation.fitted)
    scatter = values.get("rms", unknown) * np.sqrt(values.get("points", unknown) / freedom.clip(1))
    return data.replace(spread=Spread(scatter, freedom=freedom))


def _split(units: str) -> tuple[float | str, str, str]:
    parts = [part.strip() for part in units.split(",")]
    if len(parts) != 3 or parts[0] not in _BASES:
        raise ValueError(f"the units {units!r} are not like 'ln, Pa, K'")
    return _BASES[parts[0]], parts[1], parts[2]
