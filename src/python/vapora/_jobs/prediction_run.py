"""Takes a prediction from its inputs to its output, in this process or on a cluster."""

import dataclasses
from collections.abc import Callable, Generator
from contextlib import closing
from pathlib import Path

import polars as pl

from vapora._base.errors import Hinted, needs_extra
from vapora._io.formats import ReadOptions
from vapora._io.overwriting import check_outputs
from vapora._io.reading import open_source
from vapora._io.writing import most_rows, writer_for
from vapora._jobs.arguments import is_file, predict_typed
from vapora._jobs.frames import beside
from vapora._jobs.measurements import read_measurements
from vapora._jobs.own_points import OwnPoints
from vapora._jobs.placement import Placement
from vapora._jobs.prediction import Prediction
from vapora._jobs.reporter import Reporter
from vapora._jobs.streaming import predict_source
from vapora._jobs.summary import Summary


def read_own_points(
    path: str, inputs: list[str], reading: ReadOptions, notify: Callable[[str], None]
) -> OwnPoints:
    """The options are those of the inputs, unless these are typed: then they serve this file."""
    is_typed = not any(map(is_file, inputs))
    options = reading if is_typed else ReadOptions(encoding=reading.encoding, units=reading.units)
    data = read_measurements([path], options, notify)
    if data.structures is None and not (is_typed and len(inputs) == 1):
        raise ValueError(f"{path} needs a smiles or name column, unless one structure is given")
    points, unused = OwnPoints.of(data, path)
    for line in data.sum_up(unused):
        notify(f"points that are not used: {line}")
    return points


def run_typed(job: Prediction, texts: list[str], output: Path | None, to: Reporter) -> Summary:
    columns, summary = predict_typed(job, texts)
    to.emit([beside(pl.DataFrame(), columns)], output)
    return summary


def run_here(
    job: Prediction, inputs: list[str], reading: ReadOptions, output: Path | None, to: Reporter
) -> Summary:
    if len(inputs) > 1 or ("*" in inputs[0] and not Path(inputs[0]).exists()):
        text = "give one file at a time, or write several into a folder"
        raise ValueError(Hinted(text, workers="N"))
    if output is not None:
        writer_for(output)
    summary = Summary()
    with open_source(inputs[0], reading, to.notify) as source:
        if not source.is_plain:  # All the cells of a plain table come back.
            check_outputs([output], inputs)

        def frames() -> Generator[pl.DataFrame, None, None]:
            with to.progress(source.name) as advance:
                for frame in predict_source(
                    job, source, reading, summary, to.notify, most_rows(output)
                ):
                    advance(source.progress())
                    yield frame

        with closing(frames()) as results:
            to.emit(results, output)
    return summary


def run_on_cluster(
    job: Prediction,
    inputs: list[str],
    reading: ReadOptions,
    output: Path | None,
    to: Reporter,
    placement: Placement,
) -> Summary:
    if output is None or (output.suffix and not output.is_dir()):
        text = "a cluster writes a Parquet file for each input file; name a folder for them"
        raise ValueError(Hinted(text, output="FOLDER"))
    with needs_extra("dask", "running on a cluster"):
        from vapora._jobs import cluster
    job = dataclasses.replace(job, threads=job.threads or 1)
    with cluster.connect(placement) as client, to.progress("parts") as advance:
        return cluster.predict_files(client, job, inputs, reading, output, to.notify, advance)
