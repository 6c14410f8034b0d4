"""From an ensemble to the one small network that ships."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from training.local_correction import corrections
from vapora._fitting.training.curriculum import Answers, Curriculum
from vapora._fitting.training.forward import ALL_PORTS
from vapora._fitting.training.graphs import Graph
from vapora._fitting.training.loop import Schedule, answers_of, train
from vapora._parameters.network import Member, Size, shapes


def teachers_answers(
    teachers: Sequence[Member],
    constants: Mapping[str, float],
    curriculum: Curriculum,
    unmeasured: Sequence[str],
) -> Answers:
    """For the measured compounds, some that are not, and the members of the series."""
    rows = np.flatnonzero(curriculum.chances > 0.12)
    structures = [*(curriculum.measured.structures[row] for row in rows), *unmeasured]
    graphs = [*(curriculum.graphs[row] for row in rows), *map(Graph.of, unmeasured)]
    series = [graph for step in curriculum.steps for graph in step.graphs]
    answers = answers_of(teachers, constants, [*graphs, *series])

    log_tm, residuals = answers.logs["tm"].copy(), np.full(len(graphs), np.nan)
    residuals[: len(rows)] = np.log(curriculum.measured.constants["tm"][rows]) - log_tm[: len(rows)]
    log_tm[: len(graphs)] += corrections(answers.hidden[: len(graphs)], structures, residuals)
    return replace(answers, logs=answers.logs | {"tm": log_tm}, hidden=answers.hidden[:0].copy())


def distil(
    teachers: Sequence[Member],
    layers: int,
    constants: Mapping[str, float],
    curriculum: Curriculum,
    unmeasured: Sequence[str],
    schedule: Schedule,
) -> Member:
    """The student starts as the first layers of the last teacher, and sees the measurements too."""
    answers = teachers_answers(teachers, constants, curriculum, unmeasured)
    size = Size.of(teachers[-1])._replace(layers=layers)
    start = {name: teachers[-1][name] for name in shapes(ALL_PORTS, size)}
    return train(start, constants, curriculum, answers, schedule, seed=0)
