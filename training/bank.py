"""Builds the bank that ships, and its names, in a few minutes.

    python -m training.bank DATA_FOLDER

It needs the dependency group `bank`, and Java for OPSIN. Run it after training.network, whose
estimates the measurements correct.
"""

import gzip
import re
import sys
import warnings
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np
import polars as pl
from rdkit import RDLogger

from training import bank_fluids
from training.bank_sources import Sources, compound, from_opsin
from vapora import Flag, _core
from vapora._base.arrays import Bools, Floats
from vapora._base.measurements import Kind, Measurements
from vapora._base.notes import Notes
from vapora._chem import names as name_table
from vapora._chem.catalog import for_the_core
from vapora._chem.isomers import compound_of
from vapora._curves.batch import CurveBatch
from vapora._curves.data import CurveData
from vapora._curves.properties import Origin, Property
from vapora._estimation import auto
from vapora._estimation.predict import estimate_quietly
from vapora._estimation.run import run
from vapora._estimation.update.correcting import Updated
from vapora._fitting.banks import entries_of_curves, measure
from vapora._methods.method import Request
from vapora._parameters import stored_bank
from vapora._parameters.entries import UNSPECIFIED, Entries

Constants = Mapping[str, Mapping[str, tuple[float, str]]]  # By name and SMILES: value and source.
LABEL = "vapora"
_NOISE = 0.0045
# Tables copy from one another, and so agree better than they do with a new measurement.
_BAND_FACTOR = 1.5
# Times the triple point. A reference fluid's Wagner curve, on which its solid rests, strays below.
_COLDEST_SOLID = 0.65


def _column(constants: Constants, name: str, structures: Iterable[str]) -> Floats:
    return np.array([constants[name].get(smiles, (np.nan,))[0] for smiles in structures])


def _measurements(points: pl.DataFrame, structures: list[str]) -> Measurements:
    index = points["smiles"].replace_strict(structures, range(len(structures))).to_numpy()
    t, p, is_solid, error = (points[name].to_numpy() for name in ("t", "p", "is_solid", "error"))
    source = Notes.of(points["source"].to_list())
    return Measurements(
        index,
        len(structures),
        t,
        p,
        np.where(is_solid, Kind.SOLID, Kind.LIQUID),
        source,
        error,
        np.minimum(_NOISE, error / 3),
    )


def _update(
    points: pl.DataFrame, constants: Constants, fluids: list[bank_fluids.Fluid]
) -> tuple[list[str], Updated]:
    structures = sorted(set(points["smiles"]))
    measured_points = _measurements(points, structures)
    known = {name: _column(constants, name, structures) for name in ("tm", "hfus", "tc", "pc")}
    liquid = measured_points.take(~measured_points.is_solid)
    # A critical point that does not fit the points, or the estimate, is left out.
    known["tc"][known["tc"] < 0.98 * liquid.extreme(np.fmax, liquid.t)] = np.nan
    known["tc"] = np.maximum(known["tc"], np.nan_to_num(liquid.extreme(np.fmax, liquid.t)))
    melting = (Property(known[name], Origin.MEASURED) for name in ("tm", "hfus"))
    fusion = _core.Fusion(len(structures), *melting)
    request = Request(
        tuple(structures), auto.published(), {"tc": known["tc"]}, {}, 1, fusion=fusion
    )
    reference, places = bank_fluids.curves_of(fluids), {f.smiles: i for i, f in enumerate(fluids)}

    def estimate(own: Request) -> CurveData:
        data = run(auto.METHOD, own)
        # Its Tb may lie above a Tc that is right, until the points have moved it.
        stuck = np.flatnonzero(data.reason.present & ~own.lacks("tc"))
        free = own.take(stuck)
        data = data.put(
            stuck,
            run(
                auto.METHOD, replace(free, inputs={**free.inputs, "tc": np.full(len(free), np.nan)})
            ),
        )
        rows = np.flatnonzero([smiles in places for smiles in own.structures])
        fitted = reference.take(np.array([places[own.structures[row]] for row in rows], np.int64))
        fitted = fitted.with_fusion(own.fusion.take(rows))
        melting = fitted.properties
        walden = Property.by_walden(fitted.full(melting.tm.values))
        walden = replace(walden, error=2 * walden.error)  # Small molecules follow it poorly.
        return data.put(rows, fitted.replace(hfus=melting.hfus.otherwise(walden)))

    is_critical = ~np.isnan(known["tc"] + known["pc"]) & ~np.isin(structures, list(places))
    critical = pl.DataFrame({"smiles": structures, "t": known["tc"], "p": known["pc"]}).filter(
        is_critical
    )
    critical = critical.with_columns(
        is_solid=False,
        source=pl.Series(
            [f"critical point from {constants['pc'][s][1]}" for s in critical["smiles"]],
            dtype=pl.String,
        ),
        error=0.03,
    )
    updated = measure(
        estimate, request, measured_points.joined(_measurements(critical, structures))
    )
    tc, pc = updated.data.properties.tc, updated.data.properties.pc
    tc = replace(tc, origin=np.where(tc.origin == Origin.GIVEN, Origin.MEASURED, tc.origin))
    pc = replace(pc, origin=np.where(is_critical, Origin.MEASURED, pc.origin))
    own = updated.data.evidence
    measured = replace(
        own, liquid=own.liquid.times(_BAND_FACTOR), solid=own.solid.times(_BAND_FACTOR)
    )
    data = updated.data.replace(tc=tc, pc=pc).replace(evidence=measured)
    rows = np.searchsorted(structures, [fluid.smiles for fluid in fluids])
    data = data.put(rows, bank_fluids.with_real_enthalpies(data.take(rows), fluids))
    return structures, replace(updated, data=data)


def _contradictions(structures: list[str], updated: Updated) -> tuple[Bools, Notes]:
    """Which curves contradict their estimate beyond reason, and the cautions for the less wrong."""
    kept, rows = updated.kept, np.arange(len(structures))
    sources = np.bincount(kept.index[np.diff(kept.series(), prepend=-1) > 0], minlength=kept.size)
    t, curves, estimates = (
        kept.medians(kept.t),
        CurveBatch(updated.data),
        estimate_quietly(tuple(structures), None),
    )
    p = estimates.pressures(rows, t)
    level = np.abs(np.log(curves.pressures(rows, t) / p)) / estimates.half_widths(rows, t, p, 0.9)
    slope = np.abs(np.log(curves.enthalpies(rows, t, True) / estimates.enthalpies(rows, t, True)))
    stretch, is_alone = np.abs(updated.stretch), sources == 1
    is_wrong = is_alone & (((level > 4) & (stretch > 0.1)) | (slope > 0.3) | (stretch > 0.25))
    is_odd = is_alone & (((level > 2.5) & (stretch > 0.05)) | (slope > 0.2))
    odd = Notes.where(is_odd, "its only source lies far from the estimate", Flag.FAR_FROM_ESTIMATE)
    outvoted = Notes.where(
        is_alone & updated.has_wrong_series, "its sources contradict each other", Flag.CONFLICT
    )
    return is_wrong, odd.before(outvoted)


def _with_melting(entries: Entries, constants: Constants, liquids: CurveBatch) -> Entries:
    """The measured melting of these compounds, and of others."""
    structures = [*entries.structures, *sorted(set(constants["tm"]) - set(entries.structures))]
    tm, hfus = (_column(constants, name, structures) for name in ("tm", "hfus"))
    others = structures[len(entries.structures) :]
    # An estimated curve must reach the melting point, or the solid would have none.
    limits = np.concatenate(
        [liquids.ranges.high, estimate_quietly(tuple(others), None).ranges.high]
    )
    is_kept = (tm < limits) | (np.arange(len(tm)) < len(entries.structures))
    tm[~(tm < limits)] = np.nan
    rows = np.flatnonzero(is_kept)

    kinds = [
        *entries.stereochemistry.to_array(),
        *(UNSPECIFIED if compound(s).is_unspecified else "" for s in others),
    ]
    sources = [
        f"melting point from {constants['tm'][s][1]}" if t > 0 else ""
        for s, t in zip(structures, tm, strict=True)
    ]
    return replace(
        entries,
        structures=[structures[row] for row in rows],
        stereochemistry=Notes.of(kinds).take(rows),
        tm=tm[rows],
        hfus=np.where(np.isnan(tm), np.nan, hfus)[rows],
        melting_source=Notes.of(sources).take(rows),
    )


def _credible_melting(measured: Mapping[str, tuple[float, str]]) -> dict[str, tuple[float, str]]:
    """A table may hold a boiling point, a salt's melting point, or °C for kelvin."""
    estimated = estimate_quietly(tuple(measured), None).data.properties.tm
    misfit = np.abs(np.log([value for value, _ in measured.values()]) - np.log(estimated.values))
    is_wrong = misfit > np.maximum(0.35, 4 * estimated.error)
    return {
        smiles: measured[smiles]
        for smiles, wrong in zip(measured, is_wrong, strict=True)
        if not wrong
    }


def build(sources: Sources, titles: Mapping[str, str], with_raw_points: bool = True) -> Entries:
    fluids = bank_fluids.reference_fluids()
    constants = {
        name: {smiles: (value, source) for smiles, value, source in sources.constant(name).rows()}
        for name in ("tm", "hfus", "tc", "pc")
    }
    constants["tm"] = _credible_melting(constants["tm"])
    for fluid in fluids:
        constants["tm"].setdefault(fluid.smiles, (fluid.t_triple, fluid.source))
        constants["tc"].pop(fluid.smiles, None)
    triple = pl.col("smiles").replace_strict({f.smiles: f.t_triple for f in fluids}, default=None)
    is_near_solid = pl.col("is_solid") & (pl.col("t") > _COLDEST_SOLID * triple)
    points = sources.points(with_raw_points).filter(triple.is_null() | is_near_solid)
    points = pl.concat([points, bank_fluids.points_of(fluids)], how="vertical_relaxed")

    structures, updated = _update(points, constants, fluids)
    is_wrong, cautions = _contradictions(structures, updated)
    is_fluid = np.isin(structures, [fluid.smiles for fluid in fluids])
    data = updated.data.add_caution(cautions.only(~is_fluid))
    rows = np.flatnonzero(~data.reason.present & (~is_wrong | is_fluid))
    print(
        f"{len(rows)} of {len(structures)} compounds are kept; "
        f"{data.caution.present[rows].sum()} have a caution"
    )
    compounds = [compound(structures[row]) or compound_of(structures[row]) for row in rows]
    entries = entries_of_curves(
        LABEL, compounds, [titles.get(c.smiles, "") for c in compounds], data.take(rows)
    )
    return _with_melting(entries, constants, CurveBatch(entries.curves))


def collect_names(sources: Sources) -> tuple[dict[str, str], dict[str, str]]:
    """The structure for each key, and a title for each structure."""
    pairs = [
        (found.smiles, name.strip())
        for smiles, name in sources.names()
        if (found := compound(smiles))
    ]
    by_opsin = sources.by_opsin | from_opsin({name for _, name in pairs} - set(sources.by_opsin))
    meanings, titles = defaultdict(set), {}
    for smiles, name in pairs:
        systematic = compound(by_opsin.get(name))
        is_vaguer = systematic and systematic.is_unspecified and systematic.smiles != smiles
        if is_vaguer or (systematic and systematic.skeleton != compound(smiles).skeleton):
            continue
        if name_table.as_cas(name) or (re.search("[a-z]{4}", name.lower()) and len(name) < 80):
            meanings[name_table.as_cas(name) or name_table.key_of(name)].add(smiles)
            if not name_table.as_cas(name):
                titles.setdefault(smiles, name.lower() if name.isupper() else name)
    table = {key: min(found) for key, found in meanings.items() if len(found) == 1}
    loose = name_table.loose_names(table)
    table = {
        key: smiles
        for key, smiles in table.items()
        if smiles not in loose.get(key, ()) and not name_table.is_mixture(key)
    }

    lines = Path(__file__).with_name("bank_names.tsv").read_text().splitlines()[1:]
    curated = [
        (compound_of(smiles).smiles, names)
        for smiles, *names in (line.split("\t") for line in lines)
    ]
    for fluid in bank_fluids.reference_fluids():
        titles.setdefault(fluid.smiles, fluid.names[0].lower())
        for name in fluid.names:
            if name_table.key_of(name) not in loose:
                table.setdefault(name_table.as_cas(name) or name_table.key_of(name), fluid.smiles)
    return table | {
        name_table.key_of(name): smiles for smiles, names in curated for name in names
    }, titles


def main(folder: Path) -> None:
    sources = Sources(folder)
    table, titles = collect_names(sources)
    entries = build(sources, titles)
    entries = replace(entries, structures=[for_the_core(smiles) for smiles in entries.structures])
    stored_bank.SHIPPED.write_bytes(stored_bank.to_json(entries, is_to_ship=True))

    keys = defaultdict(list)
    for key, smiles in sorted(table.items()):
        keys[smiles].append(key)
    lines = ("\t".join([smiles, *keys[smiles]]) for smiles in sorted(keys))
    name_table.FILE.write_bytes(gzip.compress("\n".join(lines).encode(), mtime=0))
    size = stored_bank.SHIPPED.stat().st_size + name_table.FILE.stat().st_size
    curves = entries.curves.evidence.is_a_curve.sum()
    print(
        f"{curves} curves, {len(entries.curves) - curves} single points, "
        f"{len(entries.structures) - len(entries.curves)} melting points; {len(table)} names; "
        f"{size / 1e6:.2f} MB"
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    RDLogger.DisableLog("rdApp.*")
    with np.errstate(all="ignore"):
        main(Path(sys.argv[1]))
