"""The jobs of `vapora bank` and `vapora similar`."""

import dataclasses
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import polars as pl

from vapora._base.notes import Notes
from vapora._estimation.analogues import Analogue
from vapora._fitting.banks import build_quietly, with_uncertainty
from vapora._jobs.measurements.rows import MeasuredRows
from vapora._parameters.bank import Bank, entries_of

ROLES = ("uncertainty",)


def bank_of(data: MeasuredRows, files: Sequence[str], threads: int | None) -> tuple[Bank, Notes]:
    """Also returns why a point was not used."""
    t = np.where(data.unusable.present, np.nan, data.points.t)
    points = data.points
    if "uncertainty" in data.quantities:
        points = with_uncertainty(points, data.quantities["uncertainty"])
    label = ", ".join(Path(file).name for file in files)
    structures = data.structures or (None,) * len(t)
    bank, unused = build_quietly(structures, dataclasses.replace(points, t=t), label, threads)
    return bank, data.unusable.otherwise(unused)


def cautions_in(bank: Bank) -> list[str]:
    entries = entries_of(bank)
    caution = entries.curves.caution
    return [
        f"{entries.structures[row]}: {caution.text(row)}"
        for row in np.flatnonzero(caution.present).tolist()
    ]


def table_of(analogues: Sequence[Analogue]) -> pl.DataFrame:
    names = {"t_min": "t_min_K", "t_max": "t_max_K", "error": "estimate_error"}
    columns = {
        field.name: [getattr(each, field.name) for each in analogues]
        for field in dataclasses.fields(Analogue)
    }
    return pl.DataFrame(columns).rename(names).fill_nan(None)
