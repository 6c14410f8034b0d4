"""The job of `vapora refit`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import polars as pl

from vapora._base.notes import Notes
from vapora._fitting.refits import Group, refit_of, refit_quietly
from vapora._jobs.measurements.rows import MeasuredRows
from vapora._parameters.parameter_set import ParameterSet


@dataclass(frozen=True)
class Refitting:
    method: str
    groups: Sequence[Group]
    start: ParameterSet | str | None
    folds: int
    threads: int | None

    @property
    def roles(self) -> list[str]:
        return ["tb"] if refit_of(self.method).uses_tb else []

    def run(self, data: MeasuredRows, files: Sequence[str]) -> tuple[ParameterSet, Notes]:
        """The new parameters, and why a point was not used."""
        unusable = data.unusable.otherwise(Notes.where(data.points.is_solid, "it is of the solid"))
        result, reasons = refit_quietly(
            data.structures or (None,) * len(data.points),
            replace(data.points, p=np.where(unusable.present, np.nan, data.points.p)),
            self.method,
            data.quantities.get("tb"),
            self.groups,
            self.start,
            self.folds,
            ", ".join(Path(file).name for file in files),
            self.threads,
        )
        return result, unusable.otherwise(reasons)


def table_of(parameters: ParameterSet) -> pl.DataFrame:
    return pl.DataFrame([vars(each) for each in parameters.parameters], infer_schema_length=None)
