"""The best answer for each compound: a bank's, or else the network's, or else Moller's.

Blending a group method into the network does not validate better. Moller's method answers only
where the network refuses an element.
"""

import functools
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from vapora._base.arrays import Floats
from vapora._base.notes import Notes
from vapora._curves.blocks import Block
from vapora._curves.data import CurveData, Spread
from vapora._curves.properties import Properties
from vapora._estimation.banks import Found, overlay
from vapora._estimation.phases import with_fusion
from vapora._estimation.run import complete
from vapora._methods import gnn, moller
from vapora._methods.method import Family, Method, Request
from vapora._parameters.entries import Entries
from vapora._parameters.parameters import Parameters

# With `auto`, parameters="refit" means this method's refit.
REFITTED = moller.METHOD


@functools.cache
def published() -> Parameters:
    network, groups = gnn.published(), moller.published()
    return Parameters(groups.tables, {**network.constants, **groups.constants}, network.network)


def answer(request: Request, banks: Sequence[Entries]) -> CurveData:
    """An earlier bank outranks a later one. Each structure is read once for all of them."""
    network = gnn.network_of(request.parameters).model
    screening = request.screen(network, *(bank.catalog.model for bank in banks))
    outputs = screening.outputs[1:]
    finds = [Found.of(bank, request.structures, o) for bank, o in zip(banks, outputs, strict=True)]
    finds = [found for found in finds if len(found.matches.rows)]

    if finds and not request.inputs and len(finds[0].with_curves.rows) == len(request):
        return with_fusion(finds[0].curves(), request.fusion)  # No estimate would be used.

    known, credit = request.fusion, None
    for found in finds:
        measured = found.fusion()
        source = found.melting_source().only(np.isnan(known.tm.values))
        credit = credit.otherwise(source) if credit else source
        known = Properties(
            tm=known.tm.otherwise(measured.tm), hfus=known.hfus.otherwise(measured.hfus)
        )
    family = _family(gnn.Estimate.of(request, screening))
    data = complete(METHOD, family, replace(request, fusion=known)).replace(credit=credit)
    for found in reversed(finds):
        data = overlay(data, found, request)
    return data


def answer_from_banks(request: Request, banks: Sequence[Entries]) -> CurveData:
    """No estimate stands in for a compound that has no curve there."""
    size, unread = len(request), request.screen().reason
    data = CurveData(
        (Block.of("moller", size, dict.fromkeys(("tb", "B", "C", "D"), np.nan)),),
        method=Notes.everywhere(size, BANK.name),
        reason=unread.otherwise(Notes.everywhere(size, "no bank has measured pressures of it")),
        caution=Notes.blank(size),
        spread_source=Spread(np.full(size, np.nan)),
    )
    for bank in reversed(banks):
        data = overlay(data, Found.search(bank, request.structures, request.threads), request)
    return data


def _family(own: gnn.Estimate) -> Family:
    request, network = own.request, own.family()
    rows = np.flatnonzero(own.screening.outputs[0].reason.present & ~own.screening.reason.present)
    if rows.size == 0:
        return Family(network.boiling, lambda tb: _named(network.at(tb)))
    groups = moller.estimate(request.take(rows))

    def at(tb: Floats) -> CurveData:
        fallback = groups.at(tb[rows]).refuse(groups.boiling.reason)
        fallback = fallback.replace(
            t_max=request.given("tc")[rows],
            method=Notes.everywhere(len(rows), moller.METHOD.name),
            caution=Notes.everywhere(len(rows), "outside the network's scope").plus(
                fallback.caution
            ),
            ensemble_spread=request.parameters.constants[gnn.MOST_SPREAD],
        )
        answered = np.flatnonzero(~fallback.reason.present)
        return _named(network.at(tb)).put(rows[answered], fallback.take(answered))

    network.boiling.values[rows] = groups.boiling.values
    return Family(network.boiling, at)


def _named(data: CurveData) -> CurveData:
    return data.replace(method=Notes.everywhere(len(data), gnn.METHOD.name))


METHOD = Method(
    name="auto",
    scope="Whatever a bank, gnn or moller covers; it may improve between releases",
    citation="Measurements, or else the network, or else Moller (2007)",
    estimate=lambda request: _family(gnn.Estimate.of(request)),
    published=published,
    inputs=gnn.METHOD.inputs,
    calibrated_as=gnn.METHOD.name,
)
BANK = replace(
    METHOD, name="bank", scope="Compounds that were measured", citation="See curves.source"
)
ANSWERS = {METHOD.name: answer, BANK.name: answer_from_banks}
