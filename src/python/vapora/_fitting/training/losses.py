"""How far the network is from its examples. Each loss is a sum over compounds."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import torch
from torch.nn import functional

from vapora._base.arrays import Floats, Ints
from vapora._base.measurements import Kind, Measurements
from vapora._base.units import ATMOSPHERE, GAS_CONSTANT
from vapora._fitting.training.curriculum import STEP_TEMPERATURES, Answers, Step
from vapora._fitting.training.forward import Pass, Tensor
from vapora._fitting.training.outputs import (
    Fusion,
    Liquid,
    Spreads,
    fusion_of,
    liquid_of,
    spreads_of,
)

ROOM = 298.15
_STEP_WEIGHT = 0.5  # More would drown out the measurements on heavy compounds.
# The factor on the error of each logarithm, and the weight of that error.
_IMITATED = {
    "tm": (8, 0.8),
    "fusion_entropy": (1, 0.3),
    "tc": (10, 0.2),
    "pc": (2, 0.2),
    "ensemble_spread": (0.3, 0.3),
    "tm_spread": (0.3, 0.15),
}


@dataclass(frozen=True)
class Estimates:
    """A network that gives the liquid alone has no fusion and no spreads."""

    liquid: Liquid
    fusion: Fusion | None
    spreads: Spreads | None

    @classmethod
    def of(cls, result: Pass, k: Mapping[str, float], rows: slice = slice(None)) -> "Estimates":
        outputs = {name: column[rows] for name, column in result.outputs.items()}
        atoms = result.atoms[rows]
        liquid = liquid_of(outputs, atoms, k)
        if "tm" not in outputs:
            return cls(liquid, None, None)
        fusion = fusion_of(outputs, atoms)
        return cls(liquid, fusion, spreads_of(outputs))

    def logs(self) -> dict[str, Tensor]:
        if self.fusion is None or self.spreads is None:
            return {}
        return {
            "tm": self.fusion.tm.log(),
            "fusion_entropy": self.fusion.entropy.log(),
            "tc": self.liquid.log_tb + self.liquid.xc.log(),
            "pc": self.liquid.critical_log_atmospheres(),
            "ensemble_spread": self.spreads.log_tb.log(),
            "tm_spread": self.spreads.log_tm.log(),
        }


def tensor(values: Floats) -> Tensor:
    return torch.from_numpy(values).float()


def robust(error: Tensor) -> Tensor:
    """Like |error|, but smooth at zero, and all but deaf to errors of orders of magnitude."""
    size = functional.smooth_l1_loss(error, torch.zeros_like(error), beta=0.04, reduction="none")
    return 0.7 * torch.log1p(size / 0.7)


def _misfit(log_estimate: Tensor, measured: Tensor, factor: float) -> Tensor:
    error = factor * (log_estimate - measured.nan_to_num(1.0).log())
    return robust(error) @ (~measured.isnan()).float()


def _or(measured: Tensor, estimate: Tensor) -> Tensor:
    return torch.where(measured.isnan(), estimate, measured)


def _shape_loss(error: Tensor, weight: Tensor, series: Tensor) -> Tensor:
    """A series whose level is off, or wrongly measured, still teaches the shape of the curve."""
    size = int(series.max()) + 1 if len(series) else 0
    total, share = (torch.zeros(size).index_add(0, series, x) for x in (weight * error, weight))
    return weight @ robust(error - total[series] / share[series].clamp(min=1e-9))


class MeasuredLoss:
    """The measurements of one batch of compounds."""

    def __init__(self, measured: Measurements, batch: Ints, points: Ints, counts: Ints) -> None:
        self._measured, self._batch = measured, batch
        self._own = torch.from_numpy(np.repeat(np.arange(len(batch)), counts))
        self._t = tensor(measured.t[points])
        self._log_p = tensor(np.log(measured.p[points] / ATMOSPHERE))
        self._weight = tensor(measured.full(measured.weight)[points])
        self._kind = torch.from_numpy(measured.full(measured.kind)[points])

    def _constant(self, name: str) -> Tensor:
        return tensor(self._measured.constant(name)[self._batch])

    def loss(self, estimates: Estimates, biases: Tensor) -> Tensor:
        """`biases` has an offset and a slope for each source of computed pressures."""
        liquid, own, tb = estimates.liquid, self._own, self._constant("tb")
        error = liquid.take(own).log_atmospheres(self._t) - self._log_p
        weight = self._weight * (self._kind == Kind.LIQUID)
        loss = weight @ robust(error) + _shape_loss(error, weight, own)

        # The slope must also be right when Tb is given, and not make up for the error of Tb.
        through_tb = liquid._replace(log_tb=_or(tb.log(), liquid.log_tb))
        anchored = through_tb.take(own).log_atmospheres(self._t) - self._log_p
        loss = loss + (weight * ~tb.isnan()[own]) @ robust(anchored)

        hvap = (GAS_CONSTANT * ROOM * through_tb.slope(ROOM)).clamp(min=1e3)
        boils_above_room = through_tb.log_tb > np.log(ROOM / 1.02)
        measured = self._constant("hvap").where(boils_above_room, torch.nan)
        loss = loss + 0.2 * _misfit(hvap.log(), measured, 8)

        offset, slope = biases[(self._kind - Kind.COMPUTED).clamp(min=0)].T
        bias = offset + 0.1 * slope * (self._log_p + 12)
        loss = loss + (self._weight * (self._kind >= Kind.COMPUTED)) @ robust(error + bias)
        if estimates.fusion is None:
            return loss
        return loss + self._solid_loss(estimates.fusion, error, hvap) + self._critical_loss(liquid)

    def _solid_loss(self, fusion: Fusion, liquid_error: Tensor, hvap: Tensor) -> Tensor:
        tm, hfus = self._constant("tm"), self._constant("hfus")
        entropy = hfus / (GAS_CONSTANT * tm)
        with_tm = fusion._replace(tm=_or(tm, fusion.tm))
        with_both = with_tm._replace(entropy=_or(entropy, fusion.entropy))
        best, from_tm, from_structure = (
            liquid_error + each.take(self._own).log_ratio(self._t)
            for each in (with_both, with_tm, fusion)
        )
        is_solid = self._kind == Kind.SOLID
        weight = self._weight * (is_solid | (self._kind == Kind.EITHER))
        hsub = hvap + GAS_CONSTANT * with_both.entropy * with_both.tm
        return (
            weight @ (0.5 * robust(best) + 0.25 * robust(from_tm) + 0.25 * robust(from_structure))
            + 0.3 * _shape_loss(best, weight * is_solid, self._own)
            + 0.1 * _misfit(hsub.log(), self._constant("hsub"), 8)
            + 0.45 * _misfit(fusion.tm.log(), tm, 7)
            + 0.25 * _misfit(fusion.entropy.log(), entropy, 1.5)
        )

    def _critical_loss(self, liquid: Liquid) -> Tensor:
        tc, log_xc = self._constant("tc"), liquid.xc.log()
        log_pc = liquid.critical_log_atmospheres()
        return (
            0.3 * _misfit(liquid.log_tb + log_xc, tc, 10)
            + 0.4 * _misfit(log_xc, tc / self._constant("tb"), 15)
            + 0.6 * _misfit(log_pc, self._constant("pc") / ATMOSPHERE, 2.5)
            # Where neither is known, Pc should lie near the curve that leads up to it.
            + 0.03 * (liquid.e.abs() - 0.2).clamp(min=0).sum()
        )


def step_loss(pair: Liquid, step: Step) -> Tensor:
    ends = pair.log_atmospheres(torch.tensor(STEP_TEMPERATURES)[:, None])
    error = 3 * ((ends[:, 1] - ends[:, 0]) / tensor(step.change) - 1)
    return _STEP_WEIGHT * robust(error).sum()


def imitation_loss(estimates: Estimates, answers: Answers, batch: Ints) -> Tensor:
    error = estimates.liquid.log_atmospheres(tensor(answers.t[batch].T))
    error = error - tensor(answers.log_atmospheres[batch].T)
    loss = (robust(error) + robust(error - error.mean(dim=0))).mean(dim=0).sum()
    for name, estimate in estimates.logs().items():
        factor, weight = _IMITATED[name]
        loss = loss + weight * robust(factor * (estimate - tensor(answers.logs[name][batch]))).sum()
    return loss
