"""The job of `vapora predict`: a row for each input row, condition and method."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import polars as pl

from vapora._base.arrays import Floats, Ints, thread_count
from vapora._base.errors import Hinted
from vapora._base.notes import Notes
from vapora._base.units import PRESSURE, TEMPERATURE, Unit
from vapora._curves.batch import CurveBatch, saturation_concentration, solubility_parameter
from vapora._curves.curves import to_curves
from vapora._curves.status import Given, stable_phases
from vapora._estimation import auto
from vapora._estimation.banks import Found
from vapora._estimation.predict import banks_with, choose_method, predict_quietly
from vapora._fitting.derived import convert_quietly
from vapora._fitting.fit_result import Fit, ManyFits
from vapora._io.columns import Columns, Quantity
from vapora._io.source import Rows
from vapora._jobs.frames import Column, beside, to_series
from vapora._jobs.own_points import OwnPoints
from vapora._jobs.structures import StructureColumn, Structures
from vapora._parameters.bank import Bank
from vapora._parameters.parameter_set import ParameterSet

EXTRAS = ("enthalpy", "interval", "cstar", "solubility", "molar-mass")
ROOM_TEMPERATURE = 298.15
_METHOD_COLUMNS = ("tb", "tc", "pc", "omega")
_FUSION = ("tm", "hfus", "dcp")
_ANCHOR = ("anchor_temperature", "anchor_pressure")


@dataclass(frozen=True)
class Prediction:
    """What to compute, whatever the table."""

    temperatures: tuple[float, ...] = ()
    pressures: tuple[float, ...] = ()
    methods: tuple[str, ...] = ("auto",)
    parameters: ParameterSet | str | None = None
    values: Mapping[str, float] = field(default_factory=dict)  # By role, for rows that lack one.
    options: Mapping[str, Any] = field(default_factory=dict)  # Further keywords of the methods.
    points: OwnPoints | None = None
    bank: Bank | None = None
    phase: str | None = None
    solid: bool = False  # By `Curves.solid`, from a known melting point.
    measured: bool = False
    extras: tuple[str, ...] = ()
    level: float = 0.9
    antoine: tuple[float, float] | None = None
    pressure_unit: Unit = PRESSURE.si
    temperature_unit: Unit = TEMPERATURE.si
    threads: int | None = None

    def takes(self, method: str) -> tuple[str, ...]:
        chosen = choose_method(method, self.parameters)
        return chosen.inputs + chosen.options

    def looks_in_banks(self, method: str) -> bool:
        return choose_method(method, self.parameters).name in auto.ANSWERS

    def _roles(self) -> tuple[list[str], set[str]]:
        """Those of the columns that it reads, and which of them it can do without."""
        methods = [choose_method(method, self.parameters) for method in self.methods]
        roles = [role for role in _METHOD_COLUMNS if any(role in m.inputs for m in methods)]
        roles += [*_ANCHOR, *(_FUSION if self.solid else ("tm", "hfus"))]
        if "solubility" in self.extras:
            roles.append("molar_volume")
        if not self.temperatures and not self.pressures:
            roles.append("temperature")
        spare = set() if self.solid or self.phase in ("solid", "stable") else {"tm", "hfus"}
        if not any("tc" in m.inputs and m.published().network is None for m in methods):
            spare |= {"tc", "pc"}
        return roles, spare

    def plan(self, columns: Columns, notify: Callable[[str], None]) -> "Plan":
        """Finds the columns that the job needs, and checks that all that was given has a use."""
        roles, spare = self._roles()
        taken = {key for method in self.methods for key in self.takes(method)}
        for key in (*self.values, *self.options):
            if key in (roles if key in self.values else taken):
                continue
            if key in _FUSION:
                raise ValueError(
                    Hinted(f"{key} was given, but it is for the solid; ask for that", solid="")
                )
            raise ValueError(
                f"{key} was given, but method {' or '.join(self.methods)} cannot use it"
            )

        if (
            self.bank is not None
            and not self.measured
            and not any(map(self.looks_in_banks, self.methods))
        ):
            raise ValueError(f"method {' or '.join(self.methods)} never looks in a bank")

        structures = StructureColumn.find(columns)
        if structures is None:
            raise columns.missing("smiles")
        found = {
            r: columns.optional(r, notify) if r in spare else columns.quantity(r) for r in roles
        }
        quantities = {role: quantity for role, quantity in found.items() if quantity}
        known = {*quantities, *self.values}
        needed = {
            "tm": self.solid and not self.measured,
            "molar_volume": "solubility" in self.extras,
            **dict.fromkeys(_ANCHOR, bool(known & set(_ANCHOR))),
        }
        for role, is_needed in needed.items():
            if is_needed and role not in known:
                raise columns.missing(role)
        return Plan(self, structures, quantities, frozenset(spare))


@dataclass(frozen=True)
class Plan:
    job: Prediction
    structures: StructureColumn
    quantities: Mapping[str, Quantity]
    spare: frozenset[str]  # Roles in which a wrong cell does not fail its row.

    @property
    def rows_per_input(self) -> int:
        return max(len(self.job.temperatures) + len(self.job.pressures), 1) * len(self.job.methods)

    def run(self, rows: Rows) -> pl.DataFrame:
        structures = self.structures.read(rows)
        inputs, problems, unused = self._read_inputs(rows, structures.problems)
        shown: dict[str, Column] = {}
        if self.structures.are_names:
            shown["smiles"] = pl.Series(structures.batch, dtype=pl.String)
        if self.job.measured:
            shown["measured"] = self._add_measured(structures, inputs)

        blocks = []
        for method in self.job.methods:
            curves = self._curves(method, structures, inputs, problems).with_caution(unused)
            for given, values in self._conditions(inputs, len(rows)):
                index = np.repeat(np.arange(len(rows)), values.shape[1])
                results = self._results(curves, inputs, index, given, values.ravel())
                frame = pl.DataFrame([to_series(name, column) for name, column in results.items()])
                blocks.append((index, frame))
        return self._assemble(beside(rows.frame, shown), blocks)

    def _assemble(
        self, given: pl.DataFrame, blocks: Sequence[tuple[Ints, pl.DataFrame]]
    ) -> pl.DataFrame:
        """By the input's rows, then by the conditions, with the methods side by side."""
        results = pl.concat([frame for _, frame in blocks])
        if self.rows_per_input > 1:
            index = np.concatenate([index for index, _ in blocks])
            by_method = np.argsort(index, kind="stable").reshape(
                len(given), len(self.job.methods), self.rows_per_input // len(self.job.methods)
            )
            order = by_method.swapaxes(1, 2).ravel()
            given, results = given[index[order]], results[order]
        return beside(given, results.to_dict())

    def _read_inputs(self, rows: Rows, problems: Notes) -> tuple[dict[str, Floats], Notes, Notes]:
        """Also returns the reasons to fail a row, and the cells that were left unused."""
        inputs, unused = {}, Notes.blank(len(rows))
        for role, quantity in self.quantities.items():
            inputs[role], unreadable = quantity.read(rows.frame)
            if role not in self.spare:
                problems = problems.otherwise(unreadable)
                continue
            impossible = (inputs[role] <= 0) | np.isinf(inputs[role])
            inputs[role] = np.where(impossible, np.nan, inputs[role])
            wrong = Notes.where(impossible, f"{quantity.header} is not above zero")
            unused = unused.plus(unreadable.otherwise(wrong).map("{}, so it is not used".format))
        for role, value in self.job.values.items():
            column = inputs.get(role, np.full(len(rows), np.nan))
            inputs[role] = np.where(np.isnan(column), value, column)
        return inputs, problems, unused

    def _add_measured(self, structures: Structures, inputs: dict[str, Floats]) -> Notes:
        """Fills up the inputs from the banks, and says what each has given."""
        size, threads = len(structures.batch), thread_count(self.job.threads)
        wanted = ["tb"] if any("tb" in self.job.takes(m) for m in self.job.methods) else []
        if self.job.solid or self.job.phase in ("solid", "stable"):
            wanted += ["tm", "hfus"]
        is_anchored = ~np.isnan(inputs.get(_ANCHOR[0], np.nan))
        used = Notes.blank(size)
        for bank in banks_with(self.job.bank):
            constants = Found.search(bank, structures.batch, threads).constants()
            for role in wanted:
                given, (values, sources) = inputs.get(role, np.full(size, np.nan)), constants[role]
                rows = np.flatnonzero(
                    np.isnan(given) & ~np.isnan(values) & ~(is_anchored & (role == "tb"))
                )
                inputs[role] = given.copy()
                inputs[role][rows] = values[rows]
                texts = [
                    f"{role} = {values[row]:.6g} from {sources.text(row)}" for row in rows.tolist()
                ]
                used = used.plus(Notes.blank(size).replace(rows, Notes.of(texts)))
        return used

    def _curves(
        self, method: str, structures: Structures, inputs: Mapping[str, Floats], problems: Notes
    ) -> CurveBatch:
        taken = self.job.takes(method)
        keywords = {key: value for key, value in self.job.options.items() if key in taken}
        keywords |= {
            role: inputs[role] for role in _METHOD_COLUMNS if role in taken and role in inputs
        }
        if not self.job.solid:
            keywords |= {role: inputs.get(role) for role in ("tm", "hfus")}
            keywords["phase"] = self.job.phase or "liquid"
        if _ANCHOR[0] in inputs:
            keywords["anchor"] = [inputs[role] for role in _ANCHOR]
        if self.job.points is not None:
            keywords["points"] = self.job.points.for_batch(
                structures.batch, thread_count(self.job.threads)
            )
        if self.job.looks_in_banks(method):
            keywords["bank"] = self.job.bank
        curves = predict_quietly(
            structures.batch,
            method,
            {**keywords, "parameters": self.job.parameters},
            self.job.threads,
        )
        if problems.present.any():
            curves = CurveBatch(curves.data.replace(reason=problems.otherwise(curves.data.reason)))
        if self.job.solid:
            unknown = np.full(len(curves), np.nan)
            curves = curves.solid(*(inputs.get(role, unknown) for role in _FUSION))
        return curves

    def _conditions(self, inputs: Mapping[str, Floats], size: int) -> list[tuple[Given, Floats]]:
        """What is given, and its values, a row for each compound."""
        if "temperature" in inputs:
            return [("temperature", inputs["temperature"][:, None])]
        temperatures = self.job.temperatures or (() if self.job.pressures else (ROOM_TEMPERATURE,))
        lists: dict[Given, tuple[float, ...]] = {
            "temperature": temperatures,
            "pressure": self.job.pressures,
        }
        return [(given, np.tile(values, (size, 1))) for given, values in lists.items() if values]

    def _results(
        self, curves: CurveBatch, inputs: Mapping[str, Floats], index: Ints, given: Given, x: Floats
    ) -> dict[str, Column]:
        t, p, status, reason = curves.assess(index, x, given, self.job.threads)
        t_unit, p_unit = self.job.temperature_unit, self.job.pressure_unit
        return {
            f"temperature_{t_unit.name}": _in_unit(t_unit, t),
            f"pressure_{p_unit.name}": _in_unit(p_unit, p),
            f"tb_{t_unit.name}": _in_unit(t_unit, curves.boiling_points[index]),
            "method": curves.data.method.take(index),
            "status": status,
            "reason": reason,
            **self._extras(curves, inputs, index, np.where(np.isnan(p), np.nan, t), p),
            **(self._antoine(curves, index, *self.job.antoine) if self.job.antoine else {}),
            "phase": stable_phases(curves.data, index, t),
            "source": curves.data.source.take(index),
        }

    def _extras(
        self, curves: CurveBatch, inputs: Mapping[str, Floats], index: Ints, t: Floats, p: Floats
    ) -> dict[str, Column]:
        if not self.job.extras:
            return {}
        enthalpy = curves.enthalpies(index, t, self.job.threads) * curves.dz(index, t)
        mass, unit = (
            curves.data.full(curves.data.properties.molar_mass.values)[index],
            self.job.pressure_unit,
        )
        columns: dict[str, Column] = {}
        for extra in self.job.extras:
            if extra == "interval":
                low, high = curves.interval(index, t, self.job.level)
                columns |= {
                    f"pressure_low_{unit.name}": unit.from_si(low),
                    f"pressure_high_{unit.name}": unit.from_si(high),
                }
            elif extra == "enthalpy":
                columns["enthalpy_J_mol"] = enthalpy
            elif extra == "cstar":
                columns["cstar_ug_m3"] = saturation_concentration(p, t, mass)
            elif extra == "solubility":
                columns["solubility_parameter_Pa05"] = solubility_parameter(
                    enthalpy, t, inputs["molar_volume"][index]
                )
            else:
                columns["molar_mass_g_mol"] = mass
        return columns

    def _antoine(
        self, curves: CurveBatch, index: Ints, t_min: float, t_max: float
    ) -> dict[str, Column]:
        t_unit, p_unit = self.job.temperature_unit.name, self.job.pressure_unit.name
        solution, converted = convert_quietly(curves, "antoine", t_min, t_max, {}, self.job.threads)
        fit: ManyFits = Fit(solution, to_curves(converted))
        constants = {
            f"antoine_{name}": values[index]
            for name, values in fit.coefficients(10, p_unit, t_unit).items()
        }
        form = Notes.everywhere(len(curves), f"log10(P/{p_unit}) = A - B/(T/{t_unit} + C)")
        return {
            **constants,
            "antoine_max_deviation": fit.max_deviation[index],
            "antoine_form": converted.data.reason.otherwise(form).take(index),
        }


def _in_unit(unit: Unit, values: Floats) -> Floats:
    """Rounding undoes the binary error of a conversion, so that 25 °C comes back as 25."""
    return unit.from_si(values).round(10) if unit.zero else unit.from_si(values)
