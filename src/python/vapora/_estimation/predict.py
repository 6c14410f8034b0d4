"""From structures to curves."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from vapora._base.arrays import Floats
from vapora._base.errors import StructureError, shorten, warn
from vapora._base.notes import Notes
from vapora._chem import rdkit_route
from vapora._chem.structures import Batch, as_batch
from vapora._curves.batch import CurveBatch
from vapora._curves.curves import Curves, ManyCurves, OneCurve, to_curves
from vapora._estimation import auto
from vapora._estimation.phases import in_phase
from vapora._estimation.requests import DEFAULT_PHASE, make_request
from vapora._estimation.run import run
from vapora._methods import METHODS
from vapora._methods.method import Method
from vapora._parameters.parameter_set import ParameterSet

Anchor = tuple[ArrayLike, ArrayLike]


@overload
def predict(
    structures: str,
    method: str = ...,
    tb: ArrayLike | None = ...,
    anchor: Anchor | None = ...,
    parameters: ParameterSet | str | None = ...,
    threads: int | None = ...,
    *,
    phase: str = ...,
    tm: ArrayLike | None = ...,
    hfus: ArrayLike | None = ...,
    **inputs: Any,
) -> OneCurve: ...
@overload
def predict(
    structures: Iterable[object],
    method: str = ...,
    tb: ArrayLike | None = ...,
    anchor: Anchor | None = ...,
    parameters: ParameterSet | str | None = ...,
    threads: int | None = ...,
    *,
    phase: str = ...,
    tm: ArrayLike | None = ...,
    hfus: ArrayLike | None = ...,
    **inputs: Any,
) -> ManyCurves: ...
@overload
def predict(
    structures: object,
    method: str = ...,
    tb: ArrayLike | None = ...,
    anchor: Anchor | None = ...,
    parameters: ParameterSet | str | None = ...,
    threads: int | None = ...,
    *,
    phase: str = ...,
    tm: ArrayLike | None = ...,
    hfus: ArrayLike | None = ...,
    **inputs: Any,
) -> Curves: ...
def predict(
    structures: object,
    method: str = "auto",
    tb: ArrayLike | None = None,
    anchor: Anchor | None = None,
    parameters: ParameterSet | str | None = None,
    threads: int | None = None,
    *,
    phase: str = DEFAULT_PHASE,
    tm: ArrayLike | None = None,
    hfus: ArrayLike | None = None,
    **inputs: Any,
) -> Curves:
    """Estimate vapour pressure curves from structure.

    `structures` is one SMILES, InChI or RDKit Mol, or a sequence or column of them. `tb` holds
    measured normal boiling points in K, and `anchor` one measured point (T in K, P in Pa); both
    are NaN where unknown, and the curves pass through them. `parameters` is "refit" for this
    project's own fit of a published method, or a `ParameterSet`. `methods()` lists each `method`
    and its further `inputs`. `threads` is by default the number of cores.

    `phase` is "liquid", which below the melting point is the subcooled liquid, "solid", or
    "stable". `tm` holds melting points in K and `hfus` enthalpies of fusion in J/mol; both are
    estimated where a solid needs them and they are not given.

    One structure that cannot be estimated raises `StructureError`. In a sequence it keeps its
    place and gets a `reason`, and one `VaporaWarning` sums up all such rows.

    >>> round(predict("CCC(C)(C)C(C)(C)CC", method="moller").tb, 1)
    429.5
    """
    batch, single = as_batch(structures)
    keywords = {"tb": tb, "anchor": anchor, "parameters": parameters, **inputs}
    keywords |= {"phase": phase, "tm": tm, "hfus": hfus}
    curves = predict_quietly(batch, method, keywords, threads)
    report_failures(batch, single, curves.data.reason)
    return to_curves(curves, single)


def report_failures(batch: Batch, single: bool, reason: Notes) -> None:
    failed = np.flatnonzero(reason.present)
    if failed.size == 0:
        return
    message = f"{rdkit_route.describe(batch[failed[0]])}: {reason.text(failed[0])}"
    if single:
        raise StructureError(message)
    warn(
        f"{failed.size} of {len(batch)} structures could not be estimated, and their results "
        "are NaN. "
        f"The first is at position {failed[0]}, {message}"
    )


def predict_quietly(
    batch: Batch, name: str, keywords: Mapping[str, Any], threads: int | None
) -> CurveBatch:
    """`predict` for callers that report the failures themselves."""
    method = choose_method(name, keywords.get("parameters"))
    request, invalid = make_request(batch, method, keywords, threads)
    with np.errstate(all="ignore"):  # Refused rows are NaN, and may turn up in any operation.
        data = run(method, request)
        liquid = CurveBatch(data.replace(reason=invalid.otherwise(data.reason)), request.threads)
        return in_phase(liquid, request.phase, request.threads)


def choose_method(name: str, parameters: object) -> Method:
    """With `auto`, a parameter set brings its own method, and "refit" brings Moller's."""
    if name == auto.METHOD.name:
        if isinstance(parameters, ParameterSet):
            return METHODS[parameters.method]
        return auto.METHOD if parameters is None else auto.REFITTED
    if name not in METHODS:
        raise ValueError(
            f"there is no method {shorten(name)!r}; choose from auto, {', '.join(METHODS)}"
        )
    return METHODS[name]


@overload
def vapor_pressure(structures: str, T: float, **keywords: Any) -> float: ...
@overload
def vapor_pressure(structures: object, T: ArrayLike, **keywords: Any) -> Floats: ...
def vapor_pressure(structures: object, T: ArrayLike, **keywords: Any) -> float | Floats:
    """The vapour pressure in Pa at `T` in K: a float for one structure and one temperature.

    `structures` and the `keywords` are those of `predict`.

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
    """Each method's name, the keywords that it takes beside `anchor`, its scope and its source.

    >>> methods()[0].name
    'moller'
    """
    return [MethodInfo(m.name, m.inputs + m.options, m.scope, m.citation) for m in METHODS.values()]
