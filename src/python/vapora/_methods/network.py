"""The weights of an ensemble of message-passing networks, and what their outputs mean."""

import base64
import dataclasses
import functools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vapora import _core

TYPICAL_TB = 450.0


@dataclass(frozen=True, eq=False)
class Network:
    layers: int
    weights: NDArray[np.float32]  # A row for each member, in the order of the core's NetworkShape.
    familiar: tuple[int, ...]  # The atom environments that training has seen enough of.
    elements: tuple[int, ...]

    def __reduce__(self) -> tuple[Any, tuple[Any, ...]]:
        return Network, dataclasses.astuple(self)

    @functools.cached_property
    def model(self) -> _core.Model:
        return _core.NetworkModel(self.weights, self.layers, self.familiar, self.elements)

    def to_json(self) -> dict[str, Any]:
        members = [base64.b64encode(row.astype("<f4").tobytes()).decode() for row in self.weights]
        return {
            "layers": self.layers,
            "elements": self.elements,
            "familiar": self.familiar,
            "members": members,
        }

    @classmethod
    def from_json(cls, stored: Any) -> "Network":
        try:
            weights = np.array(
                [np.frombuffer(base64.b64decode(text), "<f4") for text in stored["members"]],
                np.float32,
            )
            network = cls(
                stored["layers"], weights, tuple(stored["familiar"]), tuple(stored["elements"])
            )
            network.model  # noqa: B018 - Building it checks the shape.
        except (KeyError, TypeError, IndexError):
            raise ValueError("its network is incomplete") from None
        if not np.isfinite(weights).all():
            raise ValueError("its network has weights that are not finite")
        return network


class Coefficients(NamedTuple):
    """Of ln(P / atm) = B (T - Tb) / (T - C Tb) + D ln(T / Tb), as arrays or as tensors."""

    log_tb: Any
    b: Any
    d: Any
    c: Any

    def take(self, rows: Any) -> "Coefficients":
        return Coefficients(*(column[rows] for column in self))


def coefficients(outputs: Any, atoms: Any, k: Mapping[str, float], xp: Any = np) -> Coefficients:
    """`xp` is NumPy, or PyTorch in training.

    Every output is bounded, so the curve rises from its pole to well above Tb. Tb grows as a power
    of a size to which each atom adds its own share, which keeps it credible for molecules far
    larger than those of training. The pole grows faster than Tb, so that the pressure of a long
    chain keeps falling, but stops well short of room temperature.
    """
    size = 0.2 + xp.logaddexp(2 * (atoms + outputs[..., 3]), xp.zeros_like(atoms)) / 2
    log_tb = 5.01 + 0.48 * xp.log(size) + 0.6 * xp.tanh(0.4 * outputs[..., 0])
    entropy = 11.5 * xp.exp(0.8 * xp.tanh(0.3 * outputs[..., 1]))  # Of vaporisation at Tb, over R.
    d = entropy * (0.7 * xp.tanh(0.4 * outputs[..., 2] + 0.4) - 0.4)
    tb = xp.exp(log_tb)
    c = xp.minimum(k["pole_share"] * (tb / TYPICAL_TB) ** k["pole_growth"], k["most_pole"] / tb)
    return Coefficients(log_tb, (entropy - d) * (1 - c), d, c)
