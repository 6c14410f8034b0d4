"""Critical constants from structure."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from vapora._methods import ambrose_walton, critical_point
from vapora._predict import make_request, report_failures
from vapora._structures import as_batch


@dataclass(frozen=True)
class CriticalConstants:
    """Floats for one structure, and arrays for several. What cannot be estimated is NaN."""

    tc: Any
    pc: Any
    vc: Any
    """In m3/mol. More groups lack a value for it than for the others."""
    omega: Any


def critical_constants(
    structures: Any, tb: ArrayLike | None = None, threads: int | None = None
) -> CriticalConstants:
    """Tc, Pc and Vc by Nannoolal et al. (2007), and the acentric factor that they and Tb imply.

    >>> round(critical_constants("CC(C)(C)C(C)(C)C", tb=379.6).tc, 1)
    566.8
    """
    batch, single = as_batch(structures)
    request, invalid = make_request(batch, ambrose_walton.METHOD, {"tb": tb}, threads)
    with np.errstate(all="ignore"):
        boiling, points_at = critical_point.estimate(
            request, request.parameters.tables["nannoolal"].model("Vc")
        )
        point = points_at(boiling.values)
        vc = 1e-6 * (
            point.screening.outputs[0].values[:, 0] * point.screening.atoms**0.2266 + 86.1539
        )
        omega = ambrose_walton.acentric_factor(point)
    reason = (
        invalid.otherwise(point.screening.reason).otherwise(boiling.reason).otherwise(point.reason)
    )
    report_failures(batch, single, reason)
    values = (np.where(reason.present, np.nan, x) for x in (point.tc, point.pc, vc, omega))
    return CriticalConstants(*(x.item() if single else x for x in values))
