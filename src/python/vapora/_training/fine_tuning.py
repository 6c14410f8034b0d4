"""Carries on training the network, on a user's own measurements."""

import dataclasses

import numpy as np

from vapora._arrays import Bools
from vapora._errors import StructureError
from vapora._fitting.derived import pressures_on
from vapora._fitting.points import Points
from vapora._fitting.regressions import Sample
from vapora._methods import moller
from vapora._methods.gnn import network_of
from vapora._methods.method import Parameters
from vapora._training.graphs import Graph, familiar_in
from vapora._training.loop import Examples, Schedule, train

_SCHEDULE = Schedule(epochs=40, rate=5e-4, decay=0.0, batch=128)


def _reminders(sample: Sample, start: Parameters) -> tuple[list[Graph], Points]:
    """The network's present answers for the example of each of Moller's groups.

    It goes on learning these beside the new compounds, or it would forget the other families.
    """
    rows = moller.published().tables["moller"].rows
    structures = tuple(sorted({row.example for row in rows if row.kind == "group"}))
    curves = dataclasses.replace(sample, structures=structures).curves("gnn", start)
    answered = np.flatnonzero(curves.ok)
    index = np.repeat(answered, 3)
    t = np.outer(curves.tb[answered], (0.65, 0.8, 1.0)).ravel()
    points = Points(
        np.searchsorted(answered, index), len(answered), t, pressures_on(curves, t, index)
    )
    return [Graph.of(structures[row]) for row in answered.tolist()], points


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
    reminders, known = _reminders(sample, start)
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
        weights=np.array(
            [
                train(member, network.layers, start.constants, examples, _SCHEDULE, seed)
                for seed, member in enumerate(network.weights)
            ]
        ),
        familiar=tuple(sorted(familiar.union(network.familiar))),
        elements=tuple(sorted(elements.union(network.elements))),
    )
    return dataclasses.replace(start, network=tuned)
