"""Builds a bank: the update's result for each compound that was measured."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from vapora._base.arrays import Floats, Ints, thread_count
from vapora._base.errors import StructureError, warn
from vapora._base.flags import Flag
from vapora._base.measurements import Measurements
from vapora._base.notes import Notes
from vapora._base.units import ATMOSPHERE
from vapora._chem import rdkit_route
from vapora._chem.isomers import Compound, compound_of
from vapora._chem.structures import Batch, as_batch, screen
from vapora._curves.data import CurveData
from vapora._curves.properties import Origin, Property
from vapora._curves.terms import FREEDOM, Spread
from vapora._estimation import auto
from vapora._estimation.predict import estimator_of
from vapora._estimation.update.basis import error_growth
from vapora._estimation.update.correcting import Updated, update
from vapora._fitting.stereoisomer_means import stereoisomer_means
from vapora._methods.method import Estimator, Request
from vapora._parameters.bank import Bank
from vapora._parameters.entries import MEAN, UNSPECIFIED, Entries

_TROUTON = 10.6 * 7 / 8  # B of a curve whose pole is at Tb / 8.


def build_bank(
    structures: Iterable[object],
    T: ArrayLike,
    P: ArrayLike,
    *,
    phase: ArrayLike | None = None,
    source: ArrayLike | None = None,
    uncertainty: ArrayLike | None = None,
    label: str = "your bank",
    threads: int | None = None,
) -> Bank:
    """A bank of curves from pressures `P` in Pa at `T` in K, and `structures`, one for each point.

    Each point may have a `phase`, "liquid" (the default) or "solid", a `source`, by which series
    are told apart and credited, and a standard `uncertainty` in Pa. `label` stands in for a missing
    source. Points that cannot be used are summed up in one warning. `threads` is by default the
    number of cores.

    >>> mine = build_bank(["CCCCOCCOCCC"] * 3, [330, 350, 370], [1100, 3100, 7400], label="lab 3")
    >>> curve = vapora.predict("CCCOCCOCCCC", bank=mine)
    >>> curve.method, curve.source, round(curve.pressure(350.0), -2)
    ('bank', 'lab 3', 3100.0)
    """
    batch, single = as_batch(structures)
    points = Measurements.of(T, P, None, None, phase, source)
    if single or len(batch) != len(points):
        raise ValueError(f"there must be a structure for each of the {len(points)} points")
    if uncertainty is not None:
        points = with_uncertainty(points, points.per_point(uncertainty, "uncertainty"))
    bank, unused = build_quietly(batch, points, label, threads)
    if (rows := np.flatnonzero(unused.present)).size:
        warn(
            f"{rows.size} of {len(points)} points were not used. The first is at position "
            f"{rows[0]}, {rdkit_route.describe(batch[rows[0]])}: {unused.text(rows[0])}"
        )
    return bank


def with_uncertainty(points: Measurements, uncertainty: Floats) -> Measurements:
    with np.errstate(all="ignore"):
        stated = np.nan_to_num(uncertainty / points.p / error_growth(points.p), posinf=1e3)
    return replace(points, noise=np.maximum(points.noise, stated))


def group_compounds(batch: Batch) -> tuple[list[Compound], Ints, Notes]:
    """The compounds, which of them each structure is or else -1, and the reason for that."""
    keys: dict[object, int] = {}
    spelling = np.array(
        [keys.setdefault(s if isinstance(s, str) else id(s), len(keys)) for s in batch], np.int64
    )
    distinct = tuple(batch[row] for row in np.unique(spelling, return_index=True)[1].tolist())
    refusals = screen(distinct, [], 1).reason
    numbers: dict[Compound, int] = {}
    index, reasons = np.full(len(distinct), -1), refusals.to_array()
    for place, structure in enumerate(distinct):
        try:
            if not reasons[place] or _is_one_molecule(structure):
                index[place], reasons[place] = (
                    numbers.setdefault(compound_of(structure), len(numbers)),
                    "",
                )
        except StructureError as error:
            reasons[place] = reasons[place] or str(error)
    return list(numbers), index[spelling], Notes.of(reasons.tolist()).take(spelling)


def _is_one_molecule(structure: object) -> bool:
    """A neutral one, which the core refuses for its elements alone."""
    mol = rdkit_route.to_mol(structure)
    atoms = list(mol.GetAtoms())
    is_plain = all(atom.GetAtomicNum() > 0 and atom.GetFormalCharge() == 0 for atom in atoms)
    return bool(atoms) and is_plain and "." not in compound_of(mol).smiles


def build_quietly(
    batch: Batch, points: Measurements, label: str, threads: int | None
) -> tuple[Bank, Notes]:
    """Also returns why a point was not used."""
    compounds, index, unused = group_compounds(batch)
    unused = unused.otherwise(
        Notes.where(~points.is_valid, "its T or P is missing or not above zero")
    )
    source = points.source.otherwise(Notes.everywhere(len(points), label))
    usable = replace(points, index=index, size=len(compounds), sources=source).take(~unused.present)
    request = Request(
        tuple(c.smiles for c in compounds), auto.published(), {}, {}, thread_count(threads)
    )
    if len(usable) == 0:
        raise ValueError("no point can be used" + (f": {unused.text(0)}" if len(points) else ""))
    with np.errstate(all="ignore"):
        updated = measure(estimator_of(auto.METHOD, None), request, usable)
        data = updated.with_cautions.refuse(
            Notes.where(usable.counts() == 0, "it has no points", Flag.NO_CURVE)
        )
        kept = np.flatnonzero(~data.reason.present)
        if kept.size == 0:
            raise ValueError(f"no compound can be used: {data.reason.text(0)}")
        entries = entries_of_curves(
            label, [compounds[c] for c in kept], [""] * len(kept), data.take(kept)
        )
    return Bank(entries), unused.otherwise(data.reason.take(index.clip(0)))


def measure(estimate: Estimator, request: Request, points: Measurements) -> Updated:
    """The update, with Trouton's rule to start from where nothing else covers a compound."""
    is_covered = ~estimate(request).reason.present

    def or_trouton(own: Request) -> CurveData:
        data = estimate(own)
        rows = np.flatnonzero([structure in uncovered for structure in own.structures])
        return data.put(rows, _by_trouton(own.take(rows))) if rows.size else data

    uncovered = {request.structures[row] for row in np.flatnonzero(~is_covered)}
    updated = update(or_trouton, request, points)
    data, kept = updated.data, updated.kept
    near_boiling = kept.sums(~kept.is_solid & (np.abs(np.log(kept.p / ATMOSPHERE)) < 1)) > 0
    spans_boiling = (kept.extreme(np.fmin, kept.p) < ATMOSPHERE) & (
        kept.extreme(np.fmax, kept.p) > ATMOSPHERE
    )
    is_a_curve = data.evidence.is_a_curve
    tb = replace(
        data.properties.tb,
        origin=np.where(near_boiling | spans_boiling, Origin.MEASURED, Origin.ESTIMATED),
    )
    data = data.replace(tb=tb).replace(
        method=Notes.everywhere(len(data), auto.BANK.name),
        caution=data.caution.only(~is_a_curve),  # The doubts about the estimate are settled.
        spread=replace(data.spread, growth=data.spread.growth * np.where(is_a_curve, 0.5, 1)),
    )
    too_few = Notes.where(
        ~is_covered & ~is_a_curve,
        "no method covers it, and its points span too little for a curve",
        Flag.NO_CURVE,
    )
    return replace(
        updated, data=data.refuse(too_few), stretch=np.where(is_covered, updated.stretch, 0)
    )


def _by_trouton(request: Request) -> CurveData:
    from rdkit.Chem import Descriptors

    size, (t, p) = len(request), request.measured_point()
    y = np.log(p / ATMOSPHERE)
    tb = np.nan_to_num(t * (_TROUTON - y) / (_TROUTON - y / 8), nan=300.0)
    masses = np.array([Descriptors.MolWt(rdkit_route.to_mol(s)) for s in request.structures])
    data = CurveData.of(
        size,
        "moller",
        {"tb": tb, "B": _TROUTON, "C": tb / 8, "D": 0.0},
        t_branch=tb,
        t_max=request.given("tc"),
        molar_mass=Property.given(masses),
        tc=Property.given(request.given("tc")),
        spread=Spread(10.0, 0.15, 0.0, FREEDOM),
    )
    return data.with_fusion(request.fusion)


def entries_of_curves(
    label: str, compounds: Sequence[Compound], names: Sequence[str], data: CurveData
) -> Entries:
    """With a mean for each skeleton whose stereoisomers alone were measured."""
    skeletons, best, between = stereoisomer_means(compounds, data)
    size = len(compounds) + len(skeletons)
    padded = data.take(np.concatenate([np.arange(len(compounds)), best]))
    curves = padded.put(np.arange(len(compounds), size), between)
    kinds = [UNSPECIFIED if c.is_unspecified else "" for c in compounds] + [MEAN] * len(skeletons)
    structures = [*(compound.smiles for compound in compounds), *skeletons]
    titles = [*names, *(names[row] for row in best)]

    # An isotopologue comes last, so that its parent is found first.
    order = np.argsort([rdkit_route.has_isotopes(smiles) for smiles in structures], kind="stable")
    unknown = np.full(size, np.nan)
    return Entries(
        label,
        [structures[row] for row in order],
        Notes.of(kinds).take(order),
        unknown,
        unknown,
        Notes.blank(size),
        curves.take(order),
        [titles[row] for row in order],
    )
