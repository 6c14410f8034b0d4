"""Checks what a caller has given, and turns it into a request to a method."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from vapora._base.arrays import Bools, Floats, per_compound, thread_count
from vapora._base.notes import Notes
from vapora._base.observations import Observations, are_solid, texts_per_point
from vapora._base.points import Points
from vapora._chem.structures import Batch
from vapora._curves.data import Phase
from vapora._curves.properties import Properties, Property
from vapora._estimation.parameter_choice import resolve_parameters
from vapora._estimation.phases import find_phase
from vapora._methods.method import Method, Request

_ANY_SIGN = ("omega", "c1", "c2", "c3", "L", "M", "N")
_FUSION = ("tm", "hfus")
_FOR_EVERY_METHOD = ("anchor", "points", "phase", *_FUSION)


class _Unstated(str):
    """A default that can be told from the same word as a caller's choice."""


DEFAULT_PHASE = _Unstated("liquid")


def make_request(
    batch: Batch, method: Method, keywords: Mapping[str, Any], threads: int | None
) -> tuple[Request, Notes]:
    """Checks the keywords. Also returns the reasons to refuse rows whose inputs are impossible."""
    given = {key: value for key, value in keywords.items() if value is not None}
    parameters = resolve_parameters(method, given.pop("parameters", None))
    anchor, named = given.get("anchor"), given.get("phase", DEFAULT_PHASE)
    phase = find_phase(named)
    _check_keywords(method, given)

    inputs = {
        key: per_compound(given[key], len(batch), key)
        for key in (*method.inputs, *_FUSION)
        if key in given
    }
    if anchor is not None:
        if not isinstance(anchor, tuple | list) or len(anchor) != 2:
            raise ValueError("anchor must be a pair (T, P), in K and Pa")
        for key, values in zip(("anchor_temperature", "anchor_pressure"), anchor, strict=True):
            inputs[key] = per_compound(values, len(batch), key)
    invalid = _set_aside_invalid(inputs, len(batch))
    options = {key: given[key] for key in method.options if key in given}
    fusion = Properties(**{key: Property.given(inputs[key]) for key in _FUSION if key in inputs})
    # A method that takes `tm` itself then gives its own solid, unless it is asked for another.
    if not (named is DEFAULT_PHASE or phase == Phase.SOLID) or "hfus" in inputs:
        inputs.pop("tm", None)
    request = Request(batch, parameters, inputs, options, thread_count(threads), phase, fusion)
    return request, invalid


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
    return reason


def observations_from(
    points: Any, request: Request, melting_points: Callable[[], Floats]
) -> Observations:
    """From (T, P), which index, phase and source may follow. Their phase defaults to that asked."""
    if not isinstance(points, tuple | list) or not 2 <= len(points) <= 5:
        raise ValueError("points must be (T, P), or for several structures (T, P, index)")
    (t, p), (index, phase, source) = points[:2], [*points, None, None, None][2:5]
    if index is None and len(request) != 1:
        raise ValueError("points need an index, to say which structure each belongs to")
    checked = Points.of(t, p, index, len(request))
    if not checked.is_valid.all():
        raise ValueError(f"point {np.argmin(checked.is_valid)} is missing or not above zero")
    phases = texts_per_point(phase, len(checked), "the phase of the points")
    is_solid: Bools | bool = request.phase == Phase.SOLID
    if request.phase == Phase.STABLE and not phases.present.all():
        is_solid = checked.t < melting_points()[checked.index]
    is_solid = np.where(phases.present, are_solid(phases), is_solid)
    return Observations.at(checked, is_solid, texts_per_point(source, len(checked), "source"))
