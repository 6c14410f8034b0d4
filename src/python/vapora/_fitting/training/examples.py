"""What the network learns from: measurements, and the answers of other networks."""

import enum
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from vapora._base.arrays import Floats, Ints
from vapora._base.points import Points
from vapora._fitting.training.graphs import Graph

STEP_TEMPERATURES = (298.15, 370.0)
ANSWER_TEMPERATURES = (0.5, 0.7, 1.0, 1.2)  # Times Tb.


class Kind(enum.IntEnum):
    """Of a point."""

    LIQUID = 0
    SOLID = 1
    EITHER = 2  # The stable phase, whichever that is.
    COMPUTED = 3  # This and those above it are liquids by COSMO-RS, a value for each source.


@dataclass(frozen=True)
class Step:
    """How much ln P changes from one member of a series to a larger one, at STEP_TEMPERATURES."""

    graphs: tuple[Graph, Graph]
    change: Floats


@dataclass(frozen=True)
class Examples:
    graphs: Sequence[Graph]
    points: Points
    weights: Floats  # For each point. A compound's add up to about one for each kind of source.
    kinds: Ints
    chances: Floats  # For each compound, that it is drawn in a round.
    # Any of tb, tm, hfus, tc, pc, and hvap and hsub at 298.15 K. NaN where unknown.
    constants: dict[str, Floats] = field(default_factory=dict)
    steps: Sequence[Step] = ()

    def constant(self, name: str, compounds: Ints) -> Floats:
        known = self.constants.get(name)
        return np.full(len(compounds), np.nan) if known is None else known[compounds]


@dataclass(frozen=True)
class Answers:
    """What an ensemble says of some molecules."""

    graphs: Sequence[Graph]
    t: Floats  # A row for each molecule.
    log_atmospheres: Floats
    logs: dict[str, Floats]  # Of its other results, by name.
