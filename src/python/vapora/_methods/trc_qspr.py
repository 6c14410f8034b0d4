"""The two-reference-compound QSPR of Paster, Brauner and Shacham, equation 3.

At each reduced temperature, ln Pr is a straight line in a descriptor, through two reference
compounds of the same series. Since that is linear in the references' coefficients, the result is
again a Wagner or Riedel curve.

`descriptor` is "carbon-number", "omega" or "vea1". `references` maps two structures to their
curves. Without it the references are n-decane and n-tetradecane, as `equation` "wagner" or
"riedel" curves, and the method serves n-alkanes, with the paper's Tc, Pc and omega.
"""

import dataclasses
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from vapora._base.arrays import Bools, Floats
from vapora._base.errors import StructureError
from vapora._base.flags import Flag
from vapora._base.notes import Notes
from vapora._chem.descriptors import vea1, vea1_of_chain
from vapora._chem.structures import Batch, screen
from vapora._curves.batch import CurveBatch
from vapora._curves.curves import Curves, batch_of
from vapora._curves.data import CurveData
from vapora._methods import boiling_point, critical_point, lee_kesler
from vapora._methods.method import CurvesByTb, Method, Request
from vapora._methods.tables import load_table
from vapora._parameters.parameters import Parameters

_DECANE, _TETRADECANE = "C" * 10, "C" * 14


@dataclass(frozen=True)
class _References:
    structures: Batch
    equation: str
    reduced: Floats  # For each reference, the four coefficients of ln Pr in terms of Tr.
    exponent: float  # Of the last term, in the form of DIPPR.
    omega: Floats


def published() -> Parameters:
    return boiling_point.published(trc_qspr=load_table("trc_qspr", "TRC-QSPR"))


def _alkane_references(equation: str) -> _References:
    """The paper's Tables 1 and 2."""
    if equation == "wagner":
        curves = Curves.from_coefficients(
            "wagner-2.5-5",
            A=[-8.60643, -9.5447],
            B=[2.44659, 3.06637],
            C=[-4.2925, -6.007],
            D=[-3.908, -4.53],
            tc=[617.65, 693],
            pc=[21.05e5, 16.1e5],
        )
        omega = [0.49, 0.654]
    else:
        curves = Curves.from_coefficients(
            "dippr101",
            A=[112.73, 140.47],
            B=[-9749.6, -13231],
            C=[-13.245, -16.859],
            D=[7.1266e-6, 6.5877e-6],
            E=2,
            tc=[617.7, 693],
        )
        omega = [0.49233, 0.64302]
    references = _read_references({_DECANE: curves[0], _TETRADECANE: curves[1]})
    return dataclasses.replace(references, omega=np.array(omega))


def _read_references(given: object) -> _References:
    curves = list(given.values()) if isinstance(given, Mapping) else []
    if (
        not isinstance(given, Mapping)
        or len(curves) != 2
        or not all(isinstance(c, Curves) and c.shape == () and c.ok for c in curves)
    ):
        raise ValueError("method trc-qspr needs references={structure: curve, structure: curve}")
    data = [batch_of(curve).data for curve in curves]
    tc = np.concatenate([d.full(d.t_max) for d in data])
    first, second = (d.blocks[0] for d in data)
    equation = first.equation
    exponents = [block.parameters.get("E", [np.nan])[0] for block in (first, second)]
    if (
        equation != second.equation
        or equation not in ("wagner-2.5-5", "wagner-3-6", "riedel", "dippr101")
        or (equation == "dippr101" and exponents[0] != exponents[1])
        or np.isnan(tc).any()
        or any(np.any(term) for d in data for term in (*vars(d.shift).values(), d.melting.heat))
    ):
        raise ValueError(
            "method trc-qspr needs two references with tc and the same equation: wagner-2.5-5, "
            "wagner-3-6, riedel, or dippr101 with the same E"
        )

    reduced = np.array(
        [[block.parameters[name][0] for name in "ABCD"] for block in (first, second)]
    )
    if equation == "dippr101":
        reduced[:, 1] /= tc
        reduced[:, 3] *= tc ** exponents[0]
        reduced[:, 0] = -reduced[:, 1] - reduced[:, 3]
    omega = [
        -1 - np.log10(c.pressure(0.7 * t) / c.pressure(t)) for c, t in zip(curves, tc, strict=True)
    ]
    return _References(tuple(given), equation, reduced, exponents[0], np.array(omega))


def _with_alkane_constants(request: Request) -> tuple[Request, Notes, Notes]:
    """Fills in equations 6 and 8 to 11. Returns the reasons to refuse, and the cautions, too."""
    screening = request.screen(request.parameters.tables["trc_qspr"].model())
    n = screening.carbons
    ends = 2 / n
    ivde = -(ends * np.log2(ends) + (1 - ends) * np.log2(1 - ends))
    estimates = {
        "tc": 1045.911 - 591.805 * ivde,
        "pc": 1e6 * (12.535 - 6.261 * n / (1 + n / 2)),
        "omega": 0.0761729 + 0.040814 * n,
    }
    estimated = request.lacks("tc") | request.lacks("pc")
    other = Notes.where(
        screening.outputs[0].values[:, 0] > 0,
        "method trc-qspr needs two references of the same series, unless the compound is an "
        "n-alkane",
        Flag.OUT_OF_SCOPE,
    )
    short = Notes.where(
        estimated & (n < 6),
        "method trc-qspr needs tc and pc for alkanes below hexane",
        Flag.OUT_OF_SCOPE,
    )
    caution = Notes.where(
        request.lacks("pc") & (n <= 8),
        "the correlation for Pc is meant for more than 8 carbons",
        Flag.UNFAMILIAR,
    )
    inputs = {
        **request.inputs,
        **{name: request.fill(name, value) for name, value in estimates.items()},
    }
    return dataclasses.replace(request, inputs=inputs), other.otherwise(short), caution


def _with_tc_through_measurement(
    request: Request, may_move: Bools, family: Callable[[Request], CurvesByTb]
) -> Request:
    """Scales Tc so that the curve meets the measured point.

    A long chain boils just below Tc, so a curve tilted about a slightly wrong Tc would be far off.
    """
    t, p = request.measured_point()
    moves = may_move & ~np.isnan(t)
    if not moves.any():
        return request
    constants = {name: request.given(name) for name in ("tc", "pc", "omega")}
    free = family(dataclasses.replace(request, inputs=constants))
    curves = CurveBatch(free.at(free.tb), request.threads)
    scale = t / curves.temperatures(np.arange(len(p)), p, request.threads)
    tc = constants["tc"] * np.where(moves & np.isfinite(scale), scale, 1)
    return dataclasses.replace(request, inputs={**request.inputs, "tc": tc})


def estimate(request: Request) -> CurvesByTb:
    descriptor = request.choice("descriptor", "carbon-number", "omega", "vea1")
    if "omega" in request.inputs and descriptor != "omega":
        raise ValueError('method trc-qspr can use omega only with descriptor="omega"')
    are_alkanes = "references" not in request.options
    tc_is_correlated = request.lacks("tc") & are_alkanes
    reason = caution = Notes.blank(len(request))
    if are_alkanes:
        references = _alkane_references(request.choice("equation", "wagner", "riedel"))
        request, reason, caution = _with_alkane_constants(request)
    elif "equation" in request.options:
        raise ValueError(
            "method trc-qspr cannot use equation with references, which have their own"
        )
    else:
        references = _read_references(request.options["references"])

    known = screen(references.structures, [], 1)
    if known.reason.present.any():
        raise StructureError(f"a reference of trc-qspr is {max(known.reason.to_array())}")
    first, second = {
        "carbon-number": known.carbons,
        "omega": references.omega,
        "vea1": vea1(references.structures),
    }[descriptor]
    if first == second:
        raise ValueError(f"method trc-qspr needs references that differ in {descriptor}")

    def curves(point: critical_point.CriticalPoints) -> CurveData:
        if descriptor == "vea1":
            target = (
                vea1_of_chain(point.screening.carbons) if are_alkanes else vea1(request.structures)
            )
        else:
            target = (
                lee_kesler.acentric_factor(point)
                if descriptor == "omega"
                else point.screening.carbons
            )
        share = (target - first) / (second - first)
        a, b, c, d = (one + share * (two - one) for one, two in references.reduced.T)
        parameters = {"A": a, "B": b, "C": c, "D": d}
        if references.equation == "dippr101":
            e = np.full(len(a), references.exponent)
            parameters |= {
                "A": a + np.log(point.pc) - c * np.log(point.tc),
                "B": b * point.tc,
                "D": d / point.tc**e,
                "E": e,
            }
        data = point.curves(references.equation, parameters, lowest_tr=0.4)
        return data.replace(
            reason=point.screening.reason.otherwise(reason).otherwise(data.reason)
        ).add_caution(caution)

    def family(subject: Request) -> CurvesByTb:
        return critical_point.family(subject, curves, needs_omega=descriptor == "omega")

    return family(_with_tc_through_measurement(request, tc_is_correlated, family))


METHOD = Method(
    name="trc-qspr",
    scope="n-Alkanes, or any homologous series of which two members' curves are given",
    citation="Paster, Brauner and Shacham, the two-reference-compound QSPR",
    estimate=estimate,
    published=published,
    inputs=("tb", "tc", "pc", "omega"),
    options=("descriptor", "equation", "references"),
)
