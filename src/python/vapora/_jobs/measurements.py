"""A table of measured points, as `fit`, `refit` and `plot` need it."""

import functools
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from vapora._base.arrays import Bools, Floats, Ints
from vapora._base.notes import Notes
from vapora._base.points import Points
from vapora._chem import rdkit_route
from vapora._chem.structures import Batch, identify, screen
from vapora._io.columns import Columns
from vapora._io.reading import open_source
from vapora._io.source import ReadOptions, Rows
from vapora._jobs.structures import StructureColumn

_IDENTIFIERS = ("name", "cas", "smiles", "inchi")


@dataclass(frozen=True)
class Measurements:
    """A compound's liquid and its solid are kept apart, as two groups of points."""

    frame: pl.DataFrame  # The rows as they were read.
    places: pl.Series  # The file and row of each, for messages.
    points: Points
    problems: Notes  # For each point: why it could not be read.
    structures: Batch | None  # For each point.
    sources: pl.Series | None
    phases: Notes  # "liquid", "solid", or nothing where the file is silent.
    quantities: dict[str, Floats]  # By role, for each point.
    identifiers: pl.DataFrame  # The columns that name each point's compound.

    @property
    def is_solid(self) -> Bools:
        return self.phases.equals("solid")

    @property
    def unusable(self) -> Notes:
        text = "its temperature or pressure is missing or not above zero"
        return self.problems.otherwise(Notes.where(~self.points.is_valid, text))

    @property
    def source_notes(self) -> Notes:
        return (
            Notes.blank(len(self.points))
            if self.sources is None
            else Notes.of(self.sources.to_list())
        )

    @property
    def first_points(self) -> Ints:
        """One point of each group."""
        return np.unique(self.points.index, return_index=True)[1]

    @property
    def labels(self) -> list[str]:
        """A short name for each group."""
        rows = (
            self.identifiers[self.first_points].iter_rows()
            if self.identifiers.width
            else [()] * self.points.size
        )
        return [
            next(filter(None, row), "the compound") + (" (solid)" if solid else "")
            for row, solid in zip(rows, self.is_solid[self.first_points], strict=True)
        ]

    def sum_up(self, reasons: Notes) -> list[str]:
        """For each reason that some points have: their number, and the place of the first."""
        rows = np.flatnonzero(reasons.present)
        firsts = np.sort(rows[np.unique(reasons.codes[rows], return_index=True)[1]]).tolist()
        counts = np.bincount(reasons.codes)
        return [
            f"{counts[reasons.codes[i]]} like {self.places[i]}: {reasons.text(i)}" for i in firsts
        ]

    def per_group(self, role: str) -> Floats:
        return (
            self.points.medians(self.quantities[role])
            if role in self.quantities
            else np.full(self.points.size, np.nan)
        )


def read_measurements(
    paths: Sequence[str],
    options: ReadOptions,
    notify: Callable[[str], None],
    roles: Sequence[str] = (),
    needs_structures: bool | None = False,
) -> Measurements:
    """`roles` are further quantities to read where the files have them."""
    given, standard = zip(
        *(_read_file(path, options, notify, roles, needs_structures) for path in paths), strict=True
    )
    frame = pl.concat(given, how="diagonal_relaxed")
    table = pl.concat(standard, how="diagonal_relaxed")
    if table.is_empty():
        raise ValueError(f"there are no measurements in {', '.join(paths)}")

    has = {name for name in table.columns if table[name].null_count() < len(table)}
    identifiers = table.select(name for name in _IDENTIFIERS if name in has)
    structures = tuple(table["structure"].to_list()) if "structure" in has else None
    is_solid = np.zeros(len(table), bool)
    if "phase" in has:
        is_solid = table["phase"].str.contains(r"(?i)^\s*(s$|solid|cr)").fill_null(False).to_numpy()
    index = _number_groups(identifiers, structures, is_solid)
    return Measurements(
        frame,
        table["place"],
        Points(
            index,
            int(index.max()) + 1,
            table["temperature"].to_numpy(),
            table["pressure"].to_numpy(),
        ),
        Notes.of(table["problem"].to_list()),
        structures,
        table["source"].fill_null("") if "source" in has else None,
        Notes(1 + is_solid.astype(np.int32), ("", "liquid", "solid")).only(
            np.full(len(table), "phase" in has)
        ),
        {role: table[role].to_numpy() for role in roles if role in has},
        identifiers,
    )


def _read_file(
    path: str,
    options: ReadOptions,
    notify: Callable[[str], None],
    roles: Sequence[str],
    needs_structures: bool | None,
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The rows as they are, and what we make of them, in columns named by their roles."""
    with open_source(path, options, notify) as source:
        columns, batches = Columns(source, options), list(source.batches())
    rows = Rows(
        pl.concat([batch.frame for batch in batches]),
        np.concatenate([batch.numbers for batch in batches]),
    )
    table = {"place": f"{source.name}, row " + pl.Series(rows.numbers).cast(pl.String)}

    problems = Notes.blank(len(rows))
    quantities = {role: columns.require(role) for role in ("temperature", "pressure")}
    quantities |= {role: quantity for role in roles if (quantity := columns.quantity(role))}
    for role, quantity in quantities.items():
        values, unreadable = quantity.read(rows.frame)
        table[role], problems = pl.Series(values), problems.otherwise(unreadable)
    # A paper tells series apart better than the name of the collection that holds it.
    source_roles = ("source", "doi") if columns.is_chosen("source") else ("doi", "source")
    headers = {role: columns.find(role) for role in (*_IDENTIFIERS, "phase")} | {
        "source": next(filter(None, map(columns.find, source_roles)), None)
    }
    table |= {
        role: rows.frame[header].cast(pl.String).str.strip_chars()
        for role, header in headers.items()
        if header
    }

    structures = StructureColumn.find(columns)
    if structures is None and needs_structures:
        raise columns.missing("smiles")
    if structures is not None and (needs_structures is not False or not structures.are_names):
        found = structures.read(rows)
        table["structure"] = pl.Series(found.batch, dtype=pl.String, strict=False)
        problems = problems.otherwise(found.problems)
        if not headers["inchi"]:
            table.setdefault("smiles", table["structure"])
    return rows.frame, pl.DataFrame({**table, "problem": problems.to_series("problem")})


def _number_groups(
    identifiers: pl.DataFrame, structures: Batch | None, is_solid: Bools
) -> NDArray[np.int64]:
    """By structure where there is one, and otherwise by CAS number or name, in the file's order."""
    keys = [""] * len(is_solid)
    if identifiers.width:
        keys = [next(filter(None, reversed(row)), "").casefold() for row in identifiers.iter_rows()]
    if structures is not None:
        compounds, index = identify(structures, 1)
        readable = ~screen(compounds, [], 1).reason.present
        # The core knows no stereochemistry, but cis and trans must not be fitted as one compound.
        keys = [
            f"{i} {_stereo(str(s))}" if readable[i] else key
            for i, s, key in zip(index.tolist(), structures, keys, strict=True)
        ]
    numbers: dict[tuple[str, bool], int] = {}
    return np.array(
        [
            numbers.setdefault(pair, len(numbers))
            for pair in zip(keys, is_solid.tolist(), strict=True)
        ],
        np.int64,
    )


@functools.lru_cache(maxsize=1 << 14)
def _stereo(structure: str) -> str:
    """The same for all spellings of a stereoisomer, and empty if the text tells of none."""
    if not re.search(r"/[bt]" if structure.startswith("InChI=") else r"[@/\\]", structure):
        return ""
    from rdkit import Chem

    mol = rdkit_route.to_mol(structure)
    Chem.AssignStereochemistry(mol, cleanIt=True)
    return str(Chem.MolToSmiles(mol))
