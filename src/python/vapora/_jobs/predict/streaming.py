"""Runs a prediction over a whole file, a batch at a time, so that memory does not grow with it."""

from collections.abc import Callable, Iterator

import polars as pl

from vapora._base.errors import shorten
from vapora._io.columns import Columns
from vapora._io.formats import ReadOptions
from vapora._io.source import Rows, Source
from vapora._jobs.predict.plan import Plan
from vapora._jobs.predict.prediction import Prediction
from vapora._jobs.predict.summary import MOST_NAMED, Summary

_MOST_ROWS = 100_000  # Of output at a time.


def _sum_up(frame: pl.DataFrame, rows: Rows, plan: Plan, source: Source) -> Summary:
    failed = (frame["status"] == "failed").arg_true()
    summary = Summary(
        rows=len(frame), failed=len(failed), cautions=int((frame["status"] == "caution").sum())
    )
    for place in failed.head(MOST_NAMED):
        row = place // plan.job.rows_per_input
        label = rows.frame[source.label or plan.label_header or rows.frame.columns[0]][row]
        parts = (
            f"{source.name}, row {rows.numbers[row]}",
            label and shorten(label),
            frame["reason"][place],
        )
        summary.first_failures.append(": ".join(filter(None, parts)))
    return summary


def predict_source(
    job: Prediction,
    source: Source,
    options: ReadOptions,
    summary: Summary,
    notify: Callable[[str], None],
    most_rows: int | None = None,
) -> Iterator[pl.DataFrame]:
    columns = Columns(source, options, notify)
    plan = Plan.of(job, columns)
    if (
        plan.label_header
        and "tb" not in plan.quantities
        and columns.has("tb")
        and not columns.is_chosen("tb")
    ):
        notify(f"{source.name}: method {' or '.join(job.methods)} does not use the boiling points")
    if most_rows is not None:
        total = job.rows_per_input * sum(map(len, source.read_again()))
        if total > most_rows:
            raise ValueError(
                f"the result would have {total:,} rows, and a sheet holds {most_rows:,} at "
                f"most; write CSV or Parquet"
            )
    size = max(_MOST_ROWS // job.rows_per_input, 1)
    for batch in source.batches():
        for start in range(0, max(len(batch), 1), size):
            rows = batch.slice(start, size)
            frame = plan.run(rows, summary)
            summary.add(_sum_up(frame, rows, plan, source))
            yield frame
