"""What the network learns from: measurements, and the answers of other networks."""

from collections.abc import Sequence
from dataclasses import dataclass

from vapora._base.arrays import Floats
from vapora._base.measurements import Measurements
from vapora._fitting.training.graphs import Graph

STEP_TEMPERATURES = (298.15, 370.0)
ANSWER_TEMPERATURES = (0.5, 0.7, 1.0, 1.2)  # Times Tb.


@dataclass(frozen=True)
class Step:
    """How much ln P changes from one member of a series to a larger one, at STEP_TEMPERATURES."""

    graphs: tuple[Graph, Graph]
    change: Floats


@dataclass(frozen=True)
class Curriculum:
    """The weights of a compound's points add up to about one for each kind of source.

    Its constants are any of tb, tm, hfus, tc, pc, and hvap and hsub at 298.15 K.
    """

    measured: Measurements
    graphs: Sequence[Graph]  # Of each compound,
    chances: Floats  # and that it is drawn in a round.
    steps: Sequence[Step] = ()


@dataclass(frozen=True)
class Answers:
    """What an ensemble says of some molecules."""

    graphs: Sequence[Graph]
    t: Floats  # A row for each molecule.
    log_atmospheres: Floats
    logs: dict[str, Floats]  # Of its other results, by name.
    hidden: Floats  # The members' last hidden layers, side by side.
