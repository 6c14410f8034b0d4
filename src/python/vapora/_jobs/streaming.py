"""Runs a prediction over a whole file, a batch at a time, so that memory does not grow with it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import polars as pl

from vapora._base.errors import shorten
from vapora._io.columns import Columns
from vapora._io.source import ReadOptions, Rows, Source
from vapora._jobs.prediction import Plan, Prediction

_MOST_ROWS = 100_000  # Of output at a time.
_MOST_NAMED = 5


@dataclass
class Summary:
    names_rows: bool = True
    rows: int = 0
    failed: int = 0
    cautions: int = 0
    corrected: int = 0  # By the user's own points.
    first_failures: list[str] = field(default_factory=list)

    def count(self, frame: pl.DataFrame, rows: Rows, plan: Plan, name: str) -> None:
        failed = (frame["status"] == "failed").arg_true()
        self.rows += len(frame)
        self.failed += len(failed)
        self.cautions += int((frame["status"] == "caution").sum())
        if plan.job.points is not None:
            self.corrected += int(
                frame["source"].str.contains(plan.job.points.label, literal=True).sum()
            )
        for place in failed.head(_MOST_NAMED - len(self.first_failures)):
            row = place // plan.rows_per_input
            where = f"{name}, row {rows.numbers[row]}: " if self.names_rows else ""
            structure = rows.frame[plan.structures.headers[0]][row]
            self._name(
                where + (f"{shorten(structure)}: " if structure else "") + frame["reason"][place]
            )

    def add(self, other: "Summary") -> None:
        self.rows += other.rows
        self.failed += other.failed
        self.cautions += other.cautions
        self.corrected += other.corrected
        for failure in other.first_failures:
            self._name(failure)

    def _name(self, failure: str) -> None:
        if len(self.first_failures) < _MOST_NAMED and failure not in self.first_failures:
            self.first_failures.append(failure)


def predict_source(
    job: Prediction,
    source: Source,
    options: ReadOptions,
    summary: Summary,
    notify: Callable[[str], None],
) -> Iterator[pl.DataFrame]:
    columns = Columns(source, options)
    plan = job.plan(columns, notify)
    if "tb" not in plan.quantities and columns.has("tb") and not columns.is_chosen("tb"):
        notify(f"{source.name}: method {' or '.join(job.methods)} does not use the boiling points")
    size = max(_MOST_ROWS // plan.rows_per_input, 1)
    for batch in source.batches():
        for start in range(0, max(len(batch), 1), size):
            rows = batch.slice(start, size)
            frame = plan.run(rows)
            summary.count(frame, rows, plan, source.name)
            yield frame
