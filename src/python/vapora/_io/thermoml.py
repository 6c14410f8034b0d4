"""ThermoML: the vapour and sublimation pressures of pure compounds. The rest is counted."""

import statistics
from collections import Counter
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
import polars as pl

from vapora._io.phase_labels import read_phase
from vapora._io.source import File, Rows, Source

_PRESSURE = "Vapor or sublimation pressure, kPa"
_BOILING = "Boiling temperature at pressure P, K"
_NORMAL_BOILING = "Normal boiling temperature, K"
_SCHEMA = {
    **dict.fromkeys(("name", "cas", "inchi", "smiles"), pl.String),
    **dict.fromkeys(("temperature_K", "pressure_Pa", "uncertainty_Pa"), pl.Float64),
    **dict.fromkeys(("phase", "doi"), pl.String),
}


def read_thermoml(root: Element, file: File) -> Source:
    compounds = {key: compound for compound in root.findall("Compound") for key in _keys(compound)}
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
    frame = pl.DataFrame(rows, _SCHEMA, orient="row")
    if (frame["smiles"] == "").all():
        frame = frame.drop("smiles")
    return Source(file.name, Rows(frame, np.arange(len(rows)) + 1), iter(()))


def _text(element: Element, path: str) -> str:
    return (element.findtext(path) or "").strip()


def _keys(element: Element) -> list[tuple[str, str]]:
    """A compound may have several, and whatever refers to it uses any of them."""
    paths = ("nCompIndex", "RegNum/nOrgNum", "RegNum/nCASRNum")
    return [(path, number) for path in paths if (number := _text(element, path))]


def _names_of(compound: Element) -> tuple[str, str, str, str]:
    digits, inchi = _text(compound, "RegNum/nCASRNum"), _text(compound, "sStandardInChI")
    return (
        next(
            filter(
                None, (_text(compound, tag) for tag in ("sCommonName", "sIUPACName", "sCASName"))
            ),
            "",
        ),
        digits and f"{digits[:-3]}-{digits[-3:-1]}-{digits[-1]}",
        inchi,
        _text(compound, "sSmiles"),
    )


def _condensed_phase(block: Element, quantity: Element) -> str | None:
    """As a label that tells crystal forms apart. None, unless it is one phase under its vapour."""
    own = [_text(phase, "ePropPhase") for phase in quantity.findall("PropPhaseID")]
    listed = [_text(phase, "ePhase") for phase in block.findall("PhaseID")]
    for phases in (own, listed):
        condensed = {
            p.lower()
            for p in phases
            if p and not p.startswith(("Gas", "Ideal gas", "Air", "Fluid"))
        }
        if len(condensed) == 1:
            (phase,) = condensed
            return (
                {"crystal": "solid", "crystal of unknown type": "solid"}.get(phase, phase)
                if read_phase(phase)
                else None
            )
        if condensed:
            return None
    return "liquid"


def _read_block(
    block: Element, compounds: dict[tuple[str, str], Element], skipped: Counter[str]
) -> Iterator[tuple[Any, ...]]:
    components = block.findall("Component")
    if len(components) != 1:
        skipped["values of mixtures"] += len(block.findall("NumValues/PropertyValue"))
        return
    known = [compounds[key] for key in _keys(components[0]) if key in compounds]
    if not known:
        raise KeyError("its component is none of the file's compounds")
    quantities = {_text(p, "nPropNumber"): p for p in block.findall("Property")}
    variables = {_text(v, "nVarNumber"): _type_in(v) for v in block.findall("Variable")}
    constraints = {
        _type_in(c): float(_text(c, "nConstraintValue")) for c in block.findall("Constraint")
    }
    for values in block.findall("NumValues"):
        state = constraints | {
            variables[_text(v, "nVarNumber")]: float(_text(v, "nVarValue"))
            for v in values.findall("VariableValue")
        }
        for value in values.findall("PropertyValue"):
            quantity = quantities.get(_text(value, "nPropNumber"), Element("Property"))
            point, phase = _read_point(quantity, value, state), _condensed_phase(block, quantity)
            if point is None:
                skipped["values of other properties"] += 1
            elif quantity.find(".//Prediction") is not None:
                skipped["predicted values"] += 1
            elif phase is None:
                skipped["values over other phases"] += 1
            else:
                yield *_names_of(known[0]), *point, phase


def _type_in(element: Element) -> str:
    """Of a variable or a constraint, as "Temperature, K"."""
    kinds = (*element.iterfind(".//VariableType/*"), *element.iterfind(".//ConstraintType/*"))
    return next(((kind.text or "").strip() for kind in kinds if kind.tag != "tml_elements"), "")


def _read_point(
    quantity: Element, value: Element, state: dict[str, float]
) -> tuple[float, float, float | None] | None:
    """T, P and the standard uncertainty of P."""
    name, number = _text(quantity, ".//ePropName"), _text(value, "nPropValue")
    if not number or not _text(quantity, "ePresentation").startswith("Direct value"):
        return None
    if name == _PRESSURE and "Temperature, K" in state:
        return state["Temperature, K"], 1000 * float(number), _uncertainty(quantity, value, 1000)
    stated = state.get("Pressure, kPa", state.get(_PRESSURE))
    pressure = {_BOILING: stated, _NORMAL_BOILING: 101.325}.get(name)
    if pressure is None:
        return None
    # Trouton's rule carries an uncertainty in T over to P.
    per_kelvin = 1000 * pressure * 12 / max(float(number), 1)
    return float(number), 1000 * pressure, _uncertainty(quantity, value, per_kelvin)


def _uncertainty(quantity: Element, value: Element, factor: float) -> float | None:
    """A value's uncertainty names one of the property's assessments, which has its coverage."""
    for tag, prefix in (("CombinedUncertainty", "nComb"), ("PropUncertainty", "n")):
        for own in value.findall(tag):
            if standard := _text(own, f"{prefix}StdUncertValue"):
                return factor * float(standard)
            if expanded := _text(own, f"{prefix}ExpandUncertValue"):
                number = f"{prefix}UncertAssessNum"
                stated = (
                    each
                    for each in quantity.findall(tag)
                    if _text(each, number) == _text(own, number)
                )
                return factor * float(expanded) / _coverage(next(stated, own), prefix)
    return None


def _coverage(assessment: Element, prefix: str) -> float:
    """The usual 95 % is two standard uncertainties."""
    if (factor := float(_text(assessment, f"{prefix}CoverageFactor") or 0)) > 0:
        return factor
    level = float(_text(assessment, f"{prefix}UncertLevOfConfid") or 95)
    return 2.0 if level == 95 else statistics.NormalDist().inv_cdf(0.5 + level / 200)
