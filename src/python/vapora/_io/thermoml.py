"""ThermoML: the vapour and sublimation pressures of pure compounds. The rest is counted."""

from collections import Counter
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
import polars as pl
from defusedxml import DefusedXmlException, ElementTree

from vapora._io.source import File, Rows, Source

_PRESSURE = "Vapor or sublimation pressure, kPa"
_BOILING = "Boiling temperature at pressure P, K"
_NORMAL_BOILING = "Normal boiling temperature, K"
_SCHEMA = {
    **dict.fromkeys(("name", "cas", "inchi"), pl.String),
    **dict.fromkeys(("temperature_K", "pressure_Pa", "uncertainty_Pa"), pl.Float64),
    **dict.fromkeys(("phase", "doi"), pl.String),
}


def read_thermoml(file: File) -> Source:
    try:
        root = ElementTree.parse(file.stream, forbid_dtd=True).getroot()
    except DefusedXmlException:
        raise ValueError(
            f"{file.name} declares a document type or entities, which ThermoML does not use"
        ) from None
    except (ElementTree.ParseError, LookupError) as error:
        raise ValueError(f"{file.name} is not valid XML: {error}") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag != "DataReport":
        raise ValueError(f"{file.name} is not ThermoML: it does not start with a DataReport")

    compounds = {_key(compound): compound for compound in root.findall("Compound")}
    source = _text(root, "Citation/sDOI") or file.name
    rows: list[tuple[Any, ...]] = []
    skipped: Counter[str] = Counter()
    for place, block in enumerate(root.findall("PureOrMixtureData"), 1):
        try:
            rows += [(*row, source) for row in _read_block(block, compounds, skipped)]
        except (KeyError, ValueError) as error:
            raise ValueError(
                f"{file.name}, data set {place}: a number or a compound is missing or wrong "
                f"({error})"
            ) from None
    left = ", ".join(f"{count} {what}" for what, count in skipped.items() if count)
    read = f"{file.name}: read {len(rows)} vapour pressures"
    file.notify(f"{read}; skipped {left}" if left else read)
    return Source(
        file.name,
        Rows(pl.DataFrame(rows, _SCHEMA, orient="row"), np.arange(len(rows)) + 1),
        iter(()),
    )


def _text(element: Element, path: str) -> str:
    return (element.findtext(path) or "").strip()


def _key(element: Element) -> tuple[str, ...]:
    return tuple(
        _text(element, path) for path in ("RegNum/nOrgNum", "RegNum/nCASRNum", "nCompIndex")
    )


def _read_block(
    block: Element, compounds: dict[tuple[str, ...], Element], skipped: Counter[str]
) -> Iterator[tuple[Any, ...]]:
    components = block.findall("Component")
    if len(components) != 1:
        skipped["values of mixtures"] += len(block.findall("NumValues/PropertyValue"))
        return
    compound = compounds[_key(components[0])]
    digits = _text(compound, "RegNum/nCASRNum")
    names = (
        _text(compound, "sCommonName") or _text(compound, "sIUPACName"),
        digits and f"{digits[:-3]}-{digits[-3:-1]}-{digits[-1]}",
        _text(compound, "sStandardInChI"),
    )
    is_solid = any(
        (phase.text or "").startswith(("Crystal", "Glass"))
        for phase in block.findall("PhaseID/ePhase") + block.findall(".//ePropPhase")
    )

    properties = {
        _text(p, "nPropNumber"): _text(p, ".//ePropName")
        for p in block.findall("Property")
        if _text(p, "ePresentation").startswith("Direct value")
    }
    variables = {
        _text(v, "nVarNumber"): _text(v, "VariableID/VariableType/*")
        for v in block.findall("Variable")
    }
    constraints = {
        _text(c, "ConstraintID/ConstraintType/*"): float(_text(c, "nConstraintValue"))
        for c in block.findall("Constraint")
    }
    for values in block.findall("NumValues"):
        state = constraints | {
            variables[_text(v, "nVarNumber")]: float(_text(v, "nVarValue"))
            for v in values.findall("VariableValue")
        }
        for value in values.findall("PropertyValue"):
            point = _read_point(properties.get(_text(value, "nPropNumber"), ""), value, state)
            if point is None:
                skipped["values of other properties"] += 1
            else:
                yield *names, *point, "solid" if is_solid else "liquid"


def _read_point(
    name: str, value: Element, state: dict[str, float]
) -> tuple[float, float, float | None] | None:
    """T, P and the standard uncertainty of P."""
    number = _text(value, "nPropValue")
    if number and name == _PRESSURE and "Temperature, K" in state:
        return state["Temperature, K"], 1000 * float(number), _uncertainty(value, 1000)
    pressure = {_BOILING: state.get("Pressure, kPa"), _NORMAL_BOILING: 101.325}.get(name)
    if number and pressure is not None:
        # Trouton's rule carries an uncertainty in T over to P.
        return (
            float(number),
            1000 * pressure,
            _uncertainty(value, 1000 * pressure * 12 / max(float(number), 1)),
        )
    return None


def _uncertainty(value: Element, factor: float) -> float | None:
    """An expanded uncertainty is taken to be at the usual 95 %, which is two standard ones."""
    for path, coverage in (
        ("nCombStdUncertValue", 1),
        ("nCombExpandUncertValue", 2),
        ("nStdUncertValue", 1),
        ("nExpandUncertValue", 2),
    ):
        if number := _text(value, f".//{path}"):
            return factor * float(number) / coverage
    return None
