"""The stored form of curves. docs/fitting.md describes it.

It holds built-in types only, so that it outlives both our classes and NumPy's.
"""

import dataclasses
import functools
from collections.abc import Mapping
from typing import Any

import numpy as np

from vapora._base.arrays import Column
from vapora._base.notes import Notes
from vapora._curves.blocks import Block
from vapora._curves.data import CurveData, Phase
from vapora._curves.properties import Origin

VERSION = 2
State = dict[str, Any]
_TYPES = {"float64": "<f8", "float32": "<f4"}

_PROPERTIES = ("tb", "tm", "hfus", "tc", "pc", "molar_mass")
_CORRECTION = ("center", "per_width", "c0", "c1", "c2", "c3", "c4", "c5")
_BAND = ("t_cold", "t_warm", "cold", "middle", "warm", "cold_growth", "warm_growth")
# The stored name of each column, and where CurveData keeps it.
_COLUMNS = {
    "t_branch": "t_branch",
    "t_max": "t_max",
    "shift_constant": "shift.a",
    "shift_inverse": "shift.b",
    "shift_log": "shift.c",
    "melting_inverse_tm": "melting.inverse_tm",
    "melting_heat": "melting.heat",
    "dz_tr_power": "compressibility.tr_power",
    "dz_power": "compressibility.power",
    "validated_t_min": "validated.t_min",
    "validated_t_max": "validated.t_max",
    "validated_p_min": "validated.p_min",
    "validated_p_max": "validated.p_max",
    **{f"correction_{name}": f"correction.{name}" for name in _CORRECTION},
    **{f"measured_{name}": f"measured.{name}" for name in ("t_min", "t_max", "hfus_excess")},
    **{
        f"{phase}_band_{name}": f"measured.{phase}.{name}"
        for phase in ("liquid", "solid")
        for name in _BAND
    },
    "ensemble_spread": "ensemble_spread",
    "error_floor": "spread_source.floor",
    "error_growth": "spread_source.growth",
    "error_log_reference": "spread_source.log_reference",
    "error_freedom": "spread_source.freedom",
    "error_fusion": "spread_source.fusion",
    **{name: f"properties.{name}.values" for name in _PROPERTIES},
    **{f"{name}_error": f"properties.{name}.error" for name in _PROPERTIES},
}
_CHOICES: dict[str, tuple[str, type[Phase | Origin]]] = {
    "phase": ("phase", Phase),
    **{f"{name}_origin": (f"properties.{name}.origin", Origin) for name in _PROPERTIES},
}
_TEXTS = {"method": "method", "reason": "reason", "caution": "caution", "source": "credit"}


def freeze(values: Column) -> Any:
    if not isinstance(values, np.ndarray):
        return float(values)
    return {"shape": values.shape, "values": values.astype("<f8").tobytes()}


def thaw(stored: Any) -> Any:
    if not isinstance(stored, dict):
        return stored
    values = np.frombuffer(stored["values"], _TYPES[stored.get("type", "float64")])
    return values.astype(np.float64).reshape(stored["shape"])


def freeze_texts(notes: Notes) -> State:
    compact = notes.compact()
    return {"codes": compact.codes.astype("<i4").tobytes(), "texts": list(compact.texts)}


def thaw_texts(stored: State) -> Notes:
    return Notes(np.frombuffer(stored["codes"], "<i4").astype(np.int32), tuple(stored["texts"]))


def check_version(state: State, latest: int, subject: str) -> None:
    if state["version"] > latest:
        raise ValueError(
            f"{subject} in format {state['version']}, and this release of vapora reads "
            f"up to format {latest}; upgrade vapora"
        )


def to_state(data: CurveData) -> State:
    data = data.replace(spread_source=data.spread, credit=data.source)

    def at(path: str) -> Any:
        return functools.reduce(getattr, path.split("."), data)

    texts = {name: at(path) for name, path in _TEXTS.items()}
    for name, (path, choices) in _CHOICES.items():
        texts[name] = _in_words(data.full(at(path)), choices)
    return {
        "version": VERSION,
        "blocks": [_freeze_block(block) for block in data.blocks],
        "columns": {name: freeze(at(path)) for name, path in _COLUMNS.items()},
        "texts": {name: freeze_texts(notes) for name, notes in texts.items()},
    }


def from_state(state: State) -> CurveData:
    check_version(state, VERSION, "these curves are")
    if state["version"] == 1:
        state = _from_format_1(state["fields"])
    texts = {name: thaw_texts(stored) for name, stored in state["texts"].items()}
    blocks = tuple(map(_thaw_block, state["blocks"]))
    data = CurveData(blocks, texts["method"], texts["reason"], texts["caution"])
    for name, stored in state["columns"].items():
        data = _with(data, _COLUMNS[name], thaw(stored))
    for name, notes in texts.items():
        if name in _CHOICES:
            path, choices = _CHOICES[name]
            codes = np.array([choices[text.upper()] if text else 0 for text in notes.texts])
            data = _with(data, path, codes[notes.codes])
        else:
            data = _with(data, _TEXTS[name], notes)
    return data


def _in_words(codes: Any, choices: type[Phase | Origin]) -> Notes:
    return Notes(codes.astype(np.int32) + 1, ("", *(choice.name.lower() for choice in choices)))


def _with(record: Any, path: str, value: Any) -> Any:
    name, _, rest = path.partition(".")
    changed = _with(getattr(record, name), rest, value) if rest else value
    return dataclasses.replace(record, **{name: changed})


def _freeze_block(block: Block) -> State:
    stored: State = {
        "equation": block.equation,
        "parameters": {name: freeze(values) for name, values in block.by_name.items()},
    }
    if block.rows is not None:
        stored["rows"] = freeze(block.rows)
    if block.covariance_root is not None:
        by_parameter = zip(block.names, block.covariance_root.swapaxes(0, 1), strict=True)
        stored["covariance_root"] = {name: freeze(values) for name, values in by_parameter}
    return stored


def _thaw_block(stored: State) -> Block:
    values = {name: thaw(column) for name, column in stored["parameters"].items()}
    block = Block.of(stored["equation"], len(next(iter(values.values()))), values)
    if "rows" in stored:
        block = dataclasses.replace(block, rows=thaw(stored["rows"]).astype(np.int64))
    if "covariance_root" in stored:
        root = np.stack([thaw(stored["covariance_root"][name]) for name in block.names], axis=1)
        block = dataclasses.replace(block, covariance_root=root)
    return block


# Format 1 has one equation, and tables whose columns have no names. These are their names.
PARAMETERS_OF_FORMAT_1: Mapping[str, str] = {
    "moller": "tb B D C",
    "antoine": "A B C",
    "dippr101": "A B C D E",
    "cox": "tb Ac E F tc",
    "cox-series": "t0 A B C p0",
    **dict.fromkeys(("riedel", "wagner-3-6", "wagner-2.5-5"), "A B C D pc tc"),
    "abrams": "A B C D E",
    "abrams-kinetic": "s E0 Vw alpha",
    "chebyshev": "a0 a1 a2 a3 a4 a5 a6 a7 a8 a9 t_min t_max",
    "interpolation": "c0 c1 c2 c3 tc t1 p1 t2 p2 t3 p3 t4 p4",
    "watson": "tb entropy m0 m1",
    "srk-mathias-copeman": "tc pc c1 c2 c3",
    "srk-twu": "tc pc omega L0 M0 N0 L1 M1 N1",
    "unifac": "A1 A2 A3 A4 log_unit tc omega q0 q1 q2 q3 "
    "a00 a01 a02 a03 a10 a11 a12 a13 a20 a21 a22 a23 a30 a31 a32 a33",
}
_COLUMNS_OF_FORMAT_1 = {
    "usual": "t_branch",
    "ceiling": "t_max",
    "doubt": "ensemble_spread",
    "tb": "tb",
    "tm": "tm",
    "molar_mass": "molar_mass",
    "shift": "shift_constant shift_inverse shift_log",
    "spread": "error_floor error_growth error_log_reference error_freedom error_fusion",
    "validated": "validated_t_min validated_t_max validated_p_min validated_p_max",
}


def _from_format_1(fields: State) -> State:
    def named(field: str, names: str) -> State:
        table = thaw(fields[field])
        parts = table.swapaxes(0, 1) if table.ndim > 1 else [table]
        return dict(zip(names.split(), parts, strict=True))

    names = PARAMETERS_OF_FORMAT_1[fields["equation"]]
    block = {"equation": fields["equation"], "parameters": named("parameters", names)}
    if "parameter_errors" in fields:
        block["covariance_root"] = named("parameter_errors", names)
    columns: State = {}
    for field, names in _COLUMNS_OF_FORMAT_1.items():
        if field in fields:
            columns |= named(field, names)

    # A melting point marked a solid. Any other curve that had an end had it at Tc.
    is_solid = ~np.isnan(columns.get("tm", np.full(fields["parameters"]["shape"][0], np.nan)))
    unknown_or_tc = np.where(is_solid, np.nan, columns.get("t_max", np.nan))
    columns["tc"] = block["parameters"].get("tc", unknown_or_tc)
    columns["pc"] = block["parameters"].get("pc", np.nan)
    texts = {name: fields[name] for name in ("method", "reason", "caution")}
    texts["phase"] = freeze_texts(Notes.where(is_solid, "solid"))
    return {"blocks": [block], "columns": columns, "texts": texts}
