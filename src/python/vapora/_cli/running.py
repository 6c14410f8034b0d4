"""Takes a prediction from the command's arguments to its output, and says how it went.

What only a file needs is loaded only for one, so that a typed structure is answered at once.
"""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

from vapora._cli.console import NothingComputed, notify
from vapora._io import small_tables
from vapora._io.formats import ReadOptions
from vapora._jobs.arguments import is_file, predict_typed
from vapora._jobs.placement import Placement
from vapora._jobs.prediction import Prediction
from vapora._jobs.reporter import Reporter
from vapora._jobs.summary import Summary

if TYPE_CHECKING:
    from vapora._jobs.own_points import OwnPoints


def own_points(path: str | None, inputs: list[str], reading: ReadOptions) -> "OwnPoints | None":
    if path is None:
        return None
    from vapora._jobs.prediction_run import read_own_points

    return read_own_points(path, inputs, reading, notify)


def run(
    job: Prediction,
    inputs: list[str],
    reading: ReadOptions,
    output: Path | None,
    placement: Placement,
    as_json: bool = False,
    to: Reporter | None = None,
) -> Summary:
    is_typed = not placement.is_cluster and not any(map(is_file, inputs))
    if is_typed and not (output or as_json or to or sys.stdout.isatty()):
        columns, summary = predict_typed(job, inputs)
        small_tables.write_csv(columns, sys.stdout)
        return summary

    from vapora._cli.tables import reporter
    from vapora._jobs import prediction_run

    to = to or reporter(as_json)
    if placement.is_cluster:
        return prediction_run.run_on_cluster(job, inputs, reading, output, to, placement)
    if is_typed:
        return prediction_run.run_typed(job, inputs, output, to)
    return prediction_run.run_here(job, inputs, reading, output, to)


def report(summary: Summary, points: str | None, hint: str = "") -> None:
    """`hint` is for a run in which not all is well."""
    if points is not None:
        notify(f"the points of {points} correct {summary.corrected} of {summary.rows} rows")
    for failure in summary.first_failures:
        notify(failure)
    if hint and summary.failed + summary.cautions:
        notify(hint)
    if summary.failed == summary.rows:
        raise NothingComputed(
            f"none of the {summary.rows} rows could be computed"
            if summary.rows != 1
            else "nothing could be computed"
        )
    if summary.names_rows or summary.failed:
        notify(str(summary))


def kelvin_hint(temperatures: list[str]) -> str:
    bare = [
        text for text in temperatures if text.replace(".", "", 1).isdigit() and float(text) < 200
    ]
    return f"-T {bare[0]} means {bare[0]} K; for Celsius write {bare[0]}C" if bare else ""
