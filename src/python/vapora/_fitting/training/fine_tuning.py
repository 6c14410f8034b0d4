"""Carries on training the network, on a user's own measurements."""

import dataclasses

import numpy as np

from vapora._base.arrays import Bools
from vapora._base.errors import StructureError
from vapora._base.points import Points
from vapora._estimation.run import estimator_for
from vapora._fitting.training.graphs import Graph, familiar_in
from vapora._fitting.training.loop import Examples, Schedule, train
from vapora._methods import moller
from vapora._methods.gnn import network_of
from vapora._methods.method import Method
from vapora._methods.regression import Sample
from vapora._parameters.parameters import Parameters

_SCHEDULE = Schedule(epochs=40, rate=5e-4, decay=0.0, batch=128)


def _reminders(method: Method, sample: Sample, start: Parameters) -> tuple[list[Graph], Points]:
    """The network's present answers for the example of each of Moller's groups.

    It goes on learning these beside the new compounds, or it would forget the other families.
    """
    rows = moller.published().tables["moller"].rows
    structures = tuple(sorted({row.example for row in rows if row.kind == "group"}))
    curves = estimator_for(method, dataclasses.replace(sample, structures=structures))(start, {})
    answered = np.flatnonzero(~curves.data.reason.present)
    index = np.repeat(answered, 3)
    t = np.outer(curves.boiling_points[answered], (0.65, 0.8, 1.0)).ravel()
    points = Points(np.searchsorted(answered, index), len(answered), t, curves.pressures(index, t))
    return [Graph.of(structures[row]) for row in answered.tolist()], points


def fine_tune(method: Method, sample: Sample, start: Parameters, included: Bools) -> Parameters:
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
    reminders, known = _reminders(method, sample, start)
    everything = Points(
        np.append(points.index, points.size + known.index),
        points.size + known.size,
        np.append(points.t, known.t),
        np.append(points.p, known.p),
    )
    examples = Examples(
        [*graphs.values(), *reminders],
        everything,
        1 / everything.counts()[everything.index],
        np.append(sample.tb[compounds], np.full(known.size, np.nan)),
        np.full(everything.size, np.nan),
    )

    network = network_of(start)
    familiar, elements = familiar_in(list(graphs.values()))
    tuned = dataclasses.replace(
        network,
        members=tuple(
            train(member, start.constants, examples, _SCHEDULE, seed)
            for seed, member in enumerate(network.members)
        ),
        familiar=tuple(sorted(familiar.union(network.familiar))),
        elements=tuple(sorted(elements.union(network.elements))),
    )
    return dataclasses.replace(start, network=tuned)
