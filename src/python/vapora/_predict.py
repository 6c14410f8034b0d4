"""From structures to curves."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from vapora import _rdkit
from vapora._arrays import Floats, per_compound, thread_count
from vapora._curves import Curves
from vapora._errors import StructureError, warn
from vapora._methods import METHODS, find_method
from vapora._methods.method import Method, Request
from vapora._notes import Notes
from vapora._structures import Batch, as_batch


def predict(
    structures: Any,
    method: str = "auto",
    tb: ArrayLike | None = None,
    *,
    threads: int | None = None,
    **inputs: Any,
) -> Curves:
    """Estimate vapour pressure curves from structure.

    `structures` is one SMILES, InChI or RDKit Mol, or a sequence or column of them. `tb` holds
    measured normal boiling points in K, NaN where unknown; the curves pass through them.

    One structure that cannot be estimated raises `StructureError`. In a sequence it keeps its
    place and gets a `reason`, and one `VaporaWarning` sums up all such rows.

    >>> round(predict("CCCCCCCC", method="moller").tb)
    399
    """
    batch, single = as_batch(structures)
    curves = predict_quietly(batch, single, method, {"tb": tb, **inputs}, threads)
    failed = np.flatnonzero(curves._data.reason.present)
    if failed.size:
        first = int(failed[0])
        message = f"{_rdkit.describe(batch[first])}: {curves._data.reason.text(first)}"
        if single:
            raise StructureError(message)
        warn(
            f"{failed.size} of {len(batch)} structures could not be estimated; their results are NaN "
            f"and `reason` says why. The first is at position {first}, {message}"
        )
    return curves


def predict_quietly(
    batch: Batch, single: bool, name: str, keywords: dict[str, Any], threads: int | None
) -> Curves:
    """`predict` for callers that report the failures themselves."""
    method = find_method(name)
    given = {key: value for key, value in keywords.items() if value is not None}
    _check_keywords(method, given)
    inputs = {
        key: per_compound(given[key], len(batch), key) for key in method.inputs if key in given
    }
    invalid = _set_aside_invalid(inputs, len(batch))
    options = {key: given[key] for key in method.options if key in given}
    request = Request(batch, method.published(), inputs, options, thread_count(threads))
    with np.errstate(all="ignore"):  # Refused rows are NaN, and may turn up in any operation.
        data = method.estimate(request)
    return Curves._of(data.replace(reason=invalid.otherwise(data.reason)), single, request.threads)


def _check_keywords(method: Method, given: dict[str, Any]) -> None:
    known = (*method.inputs, *method.options)
    for key in given:
        if key not in known:
            raise ValueError(
                f"method {method.name} cannot use {key}; it takes {', '.join(known) or 'the structure alone'}"
            )


def _set_aside_invalid(inputs: dict[str, Floats], size: int) -> Notes:
    """Replaces impossible inputs by NaN, and returns the reasons to refuse their rows."""
    reason = Notes.blank(size)
    for name, values in inputs.items():
        invalid = (values <= 0) | np.isinf(values)
        reason = reason.otherwise(
            Notes.where(invalid, f"{name} must be a finite number above zero, in SI units")
        )
        values[invalid] = np.nan
    return reason


def vapor_pressure(structures: Any, T: ArrayLike, **keywords: Any) -> Any:
    """The vapour pressure in Pa at T in K: a float for one structure and one temperature.

    It is `predict(structures, **keywords).pressure(T)`.

    >>> round(vapor_pressure("C=CC(O)CCC", 389.0, method="moller", tb=408.2))
    53277
    """
    return predict(structures, **keywords).pressure(T, threads=keywords.get("threads"))


@dataclass(frozen=True)
class MethodInfo:
    """What `methods` says of one method."""

    name: str
    inputs: tuple[str, ...]
    scope: str
    citation: str


def methods() -> list[MethodInfo]:
    """Each method's name, the keywords that it takes beside the structure, its scope and source.

    >>> methods()[0].name
    'moller'
    """
    return [MethodInfo(m.name, m.inputs + m.options, m.scope, m.citation) for m in METHODS.values()]
