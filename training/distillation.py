"""From an ensemble to the one small network that ships."""

from collections.abc import Mapping, Sequence

from vapora._fitting.training.examples import Examples
from vapora._fitting.training.graphs import Graph
from vapora._fitting.training.loop import Schedule, answers_of, train
from vapora._parameters.network import Member, shapes
from vapora._parameters.network_outputs import OUTPUTS


def distil(
    teachers: Sequence[Member],
    layers: int,
    constants: Mapping[str, float],
    examples: Examples,
    unmeasured: Sequence[Graph],
    schedule: Schedule,
) -> Member:
    """The student starts as the first layers of a teacher, and sees the measurements too."""
    measured = [
        graph
        for graph, chance in zip(examples.graphs, examples.chances, strict=True)
        if chance > 0.1
    ]
    series = [graph for step in examples.steps for graph in step.graphs]
    answers = answers_of(teachers, constants, [*unmeasured, *measured, *series])
    start = {name: teachers[0][name] for name in shapes(layers, len(OUTPUTS))}
    return train(start, constants, examples, answers, schedule, seed=0)
