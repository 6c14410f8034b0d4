"""Carries on training the network, on a user's own measurements."""

import dataclasses
import math
from collections.abc import Sequence

import numpy as np

from vapora._base.arrays import Bools
from vapora._base.errors import StructureError
from vapora._base.measurements import Kind, Measurements
from vapora._fitting.training.curriculum import Curriculum
from vapora._fitting.training.graphs import Graph, familiar_in
from vapora._fitting.training.loop import Schedule, answers_of, train
from vapora._methods import moller
from vapora._methods.gnn import network_of
from vapora._parameters.parameters import Parameters

_EPOCHS, _BATCH, _LEAST_STEPS = 40, 64, 80


def _rehearsed(measured: Sequence[Graph]) -> list[Graph]:
    """The example of each of Moller's groups, unless it was measured.

    The network goes on learning its present answers for these beside the new compounds, or it
    would forget the other families, and its other properties.
    """
    rows = moller.published().tables["moller"].rows
    graphs = [Graph.of(s) for s in sorted({row.example for row in rows if row.kind == "group"})]
    known = {tuple(sorted(graph.environments)) for graph in measured}
    return [graph for graph in graphs if tuple(sorted(graph.environments)) not in known] or graphs


def fine_tune(measured: Measurements, start: Parameters, included: Bools) -> Parameters:
    graphs = {}
    for compound in np.flatnonzero(included & (measured.counts() > 0)).tolist():
        try:
            graphs[compound] = Graph.of(measured.structures[compound])
        except StructureError:
            continue  # The refit reports it, with its reason.
    if not graphs:
        return start

    points = measured.of_compounds(np.isin(np.arange(measured.size), list(graphs)))
    points = dataclasses.replace(points, kind=Kind.LIQUID, weight=1 / points.counts()[points.index])
    curriculum = Curriculum(points, list(graphs.values()), np.ones(points.size))
    steps = max(_EPOCHS * math.ceil(points.size / _BATCH), _LEAST_STEPS)
    schedule = Schedule(steps, rate=5e-4, decay=0.0, measured=_BATCH, imitated=_BATCH)

    network, k, rehearsed = network_of(start), start.constants, _rehearsed(curriculum.graphs)
    ports = network.ports
    familiar, elements = familiar_in(curriculum.graphs)
    tuned = dataclasses.replace(
        network,
        members=tuple(
            train(
                member,
                k,
                curriculum,
                answers_of([member], k, rehearsed, ports),
                schedule,
                seed,
                ports,
            )
            for seed, member in enumerate(network.members)
        ),
        familiar=tuple(sorted(familiar.union(network.familiar))),
        elements=tuple(sorted(elements.union(network.elements))),
    )
    return dataclasses.replace(start, network=tuned)
