"""Carries on training the network, on a user's own measurements."""

import dataclasses
import math
from collections.abc import Sequence

import numpy as np

from vapora._base.arrays import Bools
from vapora._base.errors import StructureError
from vapora._base.points import Points
from vapora._fitting.training.examples import Examples, Kind
from vapora._fitting.training.graphs import Graph, familiar_in
from vapora._fitting.training.loop import Schedule, answers_of, train
from vapora._methods import moller
from vapora._methods.gnn import network_of
from vapora._methods.regression import Sample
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


def fine_tune(sample: Sample, start: Parameters, included: Bools) -> Parameters:
    graphs = {}
    for compound in np.flatnonzero(included & (sample.points.counts() > 0)).tolist():
        try:
            graphs[compound] = Graph.of(sample.structures[compound])
        except StructureError:
            continue  # The refit reports it, with its reason.
    if not graphs:
        return start

    compounds = np.array(list(graphs))
    kept = sample.points.select(np.isin(sample.points.index, compounds))
    points = Points(np.searchsorted(compounds, kept.index), len(compounds), kept.t, kept.p)
    examples = Examples(
        graphs=list(graphs.values()),
        points=points,
        weights=1 / points.counts()[points.index],
        kinds=np.full(len(points), Kind.LIQUID),
        chances=np.ones(len(compounds)),
        constants={"tb": sample.tb[compounds]},
    )
    steps = max(_EPOCHS * math.ceil(len(compounds) / _BATCH), _LEAST_STEPS)
    schedule = Schedule(steps, rate=5e-4, decay=0.0, measured=_BATCH, imitated=_BATCH)

    network, k, rehearsed = network_of(start), start.constants, _rehearsed(examples.graphs)
    familiar, elements = familiar_in(examples.graphs)
    tuned = dataclasses.replace(
        network,
        members=tuple(
            train(member, k, examples, answers_of([member], k, rehearsed), schedule, seed)
            for seed, member in enumerate(network.members)
        ),
        familiar=tuple(sorted(familiar.union(network.familiar))),
        elements=tuple(sorted(elements.union(network.elements))),
    )
    return dataclasses.replace(start, network=tuned)
