"""Checks what a caller has given, and turns it into a request to a method."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from vapora import _core
from vapora._base.arrays import Floats, per_compound, thread_count
from vapora._base.flags import Flag
from vapora._base.notes import Notes
from vapora._chem.structures import Batch
from vapora._curves.properties import Property
from vapora._curves.terms import Phase
from vapora._estimation.parameter_choice import resolve_parameters
from vapora._estimation.phases import find_phase
from vapora._methods.method import Method, Request

_ANY_SIGN = ("omega", "c1", "c2", "c3", "L", "M", "N")
_FUSION = ("tm", "hfus")
_FOR_EVERY_METHOD = ("anchor", "points", "phase", *_FUSION)


def make_request(
    batch: Batch, method: Method, keywords: Mapping[str, Any], threads: int | None
) -> tuple[Request, Notes | None]:
    """Checks the keywords. Also returns the reasons to refuse rows whose inputs are impossible."""
    given = {key: value for key, value in keywords.items() if value is not None and key != "bank"}
    parameters, size = resolve_parameters(method, given.pop("parameters", None)), len(batch)
    phase = find_phase(given.pop("phase")) if "phase" in given else None
    workers = 1 if size == 1 and threads is None else thread_count(threads)
    request = Request(batch, parameters, {}, {}, workers, phase or Phase.LIQUID)
    if not given:
        return request, None
    _check_keywords(method, given)

    inputs = {
        key: per_compound(given[key], size, key)
        for key in (*method.inputs, *_FUSION)
        if key in given
    }
    if (anchor := given.get("anchor")) is not None:
        if not isinstance(anchor, tuple | list) or len(anchor) != 2:
            raise ValueError("anchor must be a pair (T, P), in K and Pa")
        for key, values in zip(("anchor_temperature", "anchor_pressure"), anchor, strict=True):
            inputs[key] = per_compound(values, size, key)
    invalid = _set_aside_invalid(inputs, size)
    tm, hfus = (inputs.pop(key, None) for key in _FUSION)
    if tm is not None or hfus is not None:
        known = (None if own is None else Property.given(own) for own in (tm, hfus))
        request.fusion = _core.Fusion(size, *known)
    # A method that takes `tm` itself then gives its own solid, unless it is asked for another.
    if tm is not None and "tm" in method.inputs and hfus is None and phase in (None, Phase.SOLID):
        inputs["tm"] = tm
    request.inputs = inputs
    request.options = {key: given[key] for key in method.options if key in given}
    return request, invalid if invalid.any() else None


def _check_keywords(method: Method, given: Mapping[str, Any]) -> None:
    known = dict.fromkeys((*method.inputs, *method.options, *_FOR_EVERY_METHOD))
    for key in given:
        if key not in known:
            hint = (
                "; to pass through a boiling point, give anchor=(tb, 101325)" if key == "tb" else ""
            )
            raise ValueError(
                f"method {method.name} cannot use {key}; it takes {', '.join(known)}{hint}"
            )


def _set_aside_invalid(inputs: dict[str, Floats], size: int) -> Notes:
    """Replaces impossible inputs by NaN, and returns the reasons to refuse their rows."""
    reason = Notes.blank(size)
    if "anchor_temperature" in inputs:
        has_t, has_p = (~np.isnan(inputs[key]) for key in ("anchor_temperature", "anchor_pressure"))
        reason = Notes.where(
            has_t != has_p, "an anchor needs both its temperature and its pressure"
        )
        both = has_t & ~np.isnan(inputs.get("tb", np.nan))
        reason = reason.otherwise(
            Notes.where(both, "a curve can pass through tb or an anchor, but not both")
        )
    for name, values in inputs.items():
        signed = name in _ANY_SIGN
        invalid = np.isinf(values) if signed else np.isinf(values) | (values <= 0)
        demand = "finite" if signed else "a finite number above zero, in SI units"
        reason = reason.otherwise(Notes.where(invalid, f"{name} must be {demand}"))
        values[invalid] = np.nan
    return reason.flagged(Flag.INVALID_INPUT)
