"""What a network's outputs mean. Prediction passes arrays, and training passes tensors."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

OUTPUTS = ("tb", "entropy", "bend")
TYPICAL_TB = 450.0


class Coefficients(NamedTuple):
    """Of ln(P / atm) = B (T - Tb) / (T - C Tb) + D ln(T / Tb), as arrays or as tensors."""

    log_tb: Any
    b: Any
    d: Any
    c: Any

    def take(self, rows: Any) -> "Coefficients":
        return Coefficients(*(column[rows] for column in self))


def coefficients(
    outputs: Mapping[str, Any], atoms: Any, k: Mapping[str, float], xp: Any = np
) -> Coefficients:
    """`xp` is NumPy, or PyTorch in training.

    Every output is bounded, so the curve rises from its pole to well above Tb. Tb grows as a power
    of a size to which each atom adds its own share, which keeps it credible for molecules far
    larger than those of training. The pole grows faster than Tb, so that the pressure of a long
    chain keeps falling, but stops well short of room temperature.
    """
    size = 0.2 + xp.logaddexp(2 * (atoms + outputs["size"]), xp.zeros_like(atoms)) / 2
    log_tb = 5.01 + 0.48 * xp.log(size) + 0.6 * xp.tanh(0.4 * outputs["tb"])
    entropy = 11.5 * xp.exp(0.8 * xp.tanh(0.3 * outputs["entropy"]))  # At Tb, over R.
    d = entropy * (0.7 * xp.tanh(0.4 * outputs["bend"] + 0.4) - 0.4)
    tb = xp.exp(log_tb)
    c = xp.minimum(k["pole_share"] * (tb / TYPICAL_TB) ** k["pole_growth"], k["most_pole"] / tb)
    return Coefficients(log_tb, (entropy - d) * (1 - c), d, c)
