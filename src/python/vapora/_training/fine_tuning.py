"""Carries on training the network, on a user's own measurements."""

import dataclasses

import numpy as np

from vapora._arrays import Bools
from vapora._errors import StructureError
from vapora._fitting.points import Points
from vapora._fitting.regressions import Sample
from vapora._methods.gnn import network_of
from vapora._methods.method import Parameters
from vapora._training.graphs import Graph, familiar_in
from vapora._training.loop import Examples, Schedule, train

# Short and gentle, so that what the network knows of other compounds stays.
_SCHEDULE = Schedule(epochs=30, rate=5e-4, decay=0.0, batch=64)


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
        list(graphs.values()),
        points,
        1 / points.counts()[points.index],
        sample.tb[compounds],
        np.full(len(compounds), np.nan),
    )

    network = network_of(start)
    familiar, elements = familiar_in(examples.graphs)
    tuned = dataclasses.replace(
        network,
        weights=np.array(
            [
                train(member, network.layers, examples, _SCHEDULE, seed)
                for seed, member in enumerate(network.weights)
            ]
        ),
        familiar=tuple(sorted(familiar.union(network.familiar))),
        elements=tuple(sorted(elements.union(network.elements))),
    )
    return dataclasses.replace(start, network=tuned)
