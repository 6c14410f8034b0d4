"""What a network's outputs mean, in PyTorch. src/cpp/network/outputs.hpp computes the same.

Every output is bounded, so that no molecule, however strange, gets a curve that falls.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import torch

Column = Any  # A tensor, with a value for each molecule.
Outputs = Mapping[str, Column]

OUTPUTS = (
    "tb",
    "entropy",
    "bend",
    "tm",
    "fusion_entropy",
    "tc",
    "pc",
    "ensemble_spread",
    "tm_spread",
)
_TYPICAL_TB = 450.0


class Liquid(NamedTuple):
    """ln(P / atm) = B (x - 1) / (x - C) + D ln x + E max(0, (x - 1) / (xc - 1))^3, x = T / Tb."""

    log_tb: Column
    b: Column
    d: Column
    c: Column
    e: Column
    xc: Column  # Tc / Tb

    def take(self, rows: Any) -> "Liquid":
        return Liquid(*(column[rows] for column in self))

    def _reduced(self, t: Column) -> Column:
        return torch.maximum(t / torch.exp(self.log_tb), self.c + 0.05)

    def log_atmospheres(self, t: Column) -> Column:
        x = self._reduced(t)
        toward_tc = ((x - 1) / (self.xc - 1)).clip(0, 1.2)
        return self.b * (x - 1) / (x - self.c) + self.d * torch.log(x) + self.e * toward_tc**3

    def slope(self, t: Column) -> Column:
        """d ln P / d ln T, up to Tb."""
        x = self._reduced(t)
        return self.b * (1 - self.c) * x / (x - self.c) ** 2 + self.d

    def critical_log_atmospheres(self) -> Column:
        return self.b * (self.xc - 1) / (self.xc - self.c) + self.d * torch.log(self.xc) + self.e


class Fusion(NamedTuple):
    tm: Column
    entropy: Column  # Over R.

    def take(self, rows: Any) -> "Fusion":
        return Fusion(*(column[rows] for column in self))

    def log_ratio(self, t: Column) -> Column:
        """Of the stable phase's pressure to the liquid's."""
        return -self.entropy * (self.tm / t - 1).clip(0)


def liquid_of(outputs: Outputs, atoms: Column, k: Mapping[str, float]) -> Liquid:
    """Tb grows as a power of a size to which each atom adds its own share.

    That keeps it credible for molecules far larger than those of training. The pole grows faster
    than Tb, so that the pressure of a long chain keeps falling, but stops well short of room
    temperature. A network without a critical point gets E = 0.
    """
    size = torch.logaddexp(2 * (atoms + outputs["size"]), torch.zeros_like(atoms)) / 2
    log_size = torch.log(0.2 + size)
    log_tb = 5.01 + 0.48 * log_size + 0.6 * torch.tanh(0.4 * outputs["tb"])
    entropy = 11.5 * torch.exp(0.8 * torch.tanh(0.3 * outputs["entropy"]))  # At Tb, over R.
    d = entropy * (0.7 * torch.tanh(0.4 * outputs["bend"] + 0.4) - 0.4)
    tb = torch.exp(log_tb)
    c = torch.minimum(
        k["pole_share"] * torch.pow(tb / _TYPICAL_TB, k["pole_growth"]), k["most_pole"] / tb
    )
    curve = Liquid(log_tb, (entropy - d) * (1 - c), d, c, 0 * c, 0 * c + 1.5)
    if "tc" not in outputs:
        return curve

    log_atoms = torch.log(atoms) - 2.3
    curve = curve._replace(xc=1.02 + 0.73 * torch.sigmoid(0.4 * outputs["tc"] - log_atoms + 0.2))
    log_pc = 3.3 - 0.6 * log_atoms + 1.4 * torch.tanh(0.25 * outputs["pc"])
    return curve._replace(e=log_pc - curve.critical_log_atmospheres())


def fusion_of(outputs: Outputs, atoms: Column) -> Fusion:
    tm = 50 + 700 * torch.sigmoid(0.3 * outputs["tm"] + 0.5 * torch.log(atoms.clip(1, 25)) - 1.75)
    entropy = (3.5 + 0.25 * atoms) * torch.exp(1.8 * torch.tanh(0.25 * outputs["fusion_entropy"]))
    return Fusion(tm, entropy)


class Spreads(NamedTuple):
    """How much the teachers of a distilled network disagree, as standard deviations."""

    log_tb: Column
    log_tm: Column


def spreads_of(outputs: Outputs) -> Spreads:
    return Spreads(
        0.008 * torch.exp(3 * torch.tanh(0.2 * outputs["ensemble_spread"])),
        0.03 * torch.exp(3 * torch.tanh(0.2 * outputs["tm_spread"])),
    )
