"""Runs jobs on a Dask cluster. Each result is the same, bit for bit, as in one process."""

import dataclasses
import glob
import hashlib
import json
import logging
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import distributed
import numpy as np

import vapora
from vapora import _core
from vapora._atomic import partial_files, write_atomically
from vapora._io.overwriting import check_outputs
from vapora._io.reading import open_source
from vapora._io.source import ReadOptions
from vapora._io.writing import write_table
from vapora._jobs.prediction import Prediction
from vapora._jobs.streaming import Summary, predict_source

_RECORDS = "_vapora"  # Readers of a folder of Parquet files pass over names that start like this.


@contextmanager
def connect(scheduler: str | None, workers: int | None) -> Iterator[Any]:
    if scheduler and workers:
        raise ValueError(
            "give --scheduler for a running cluster or --workers for a local one, not both"
        )
    with ExitStack() as stack:
        target: Any = scheduler
        if not scheduler:
            local = distributed.LocalCluster(
                n_workers=workers,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=None,
                silence_logs=logging.CRITICAL,
            )
            target = stack.enter_context(local)
        try:
            client = distributed.Client(target, timeout=15)
        except OSError:
            raise ValueError(f"no Dask scheduler answers at {scheduler}") from None
        yield stack.enter_context(client)


def predict_files(
    client: Any,
    job: Prediction,
    patterns: Sequence[str],
    options: ReadOptions,
    folder: Path,
    notify: Callable[[str], None],
    advance: Callable[[float], None],
) -> Summary:
    """Writes a part for each input file. Those that the same job finished earlier are kept."""
    files, folder = _find_files(patterns), folder.resolve()
    if any(file.parent == folder for file in files):
        raise ValueError(f"the output folder {folder} must not be that of the input files")
    parts = [_Part(file, folder / f"{_stem(file)}.parquet", job, options) for file in files]
    if len({part.target for part in parts}) < len(parts):
        raise ValueError("two input files have the same name, so their results would too")
    for part in parts:
        check_outputs([part.target], files if part.target.is_symlink() else [part.file])
    if stray := sorted(set(folder.glob("*.parquet")) - {part.target for part in parts}):
        raise ValueError(f"{stray[0]} is no part of this job; choose an empty folder")
    (folder / _RECORDS).mkdir(parents=True, exist_ok=True)

    unfinished = [part for part in parts if part.finished() is None]
    if len(unfinished) < len(parts):
        notify(f"{len(parts) - len(unfinished)} of {len(parts)} parts were finished before")
    futures = [client.submit(_Part.run, part, pure=False) for part in unfinished]
    try:
        for done, future in enumerate(distributed.as_completed(futures), 1):
            for message in future.result():
                notify(message)
            advance(done / len(futures))
    except distributed.KilledWorker as error:
        raise ValueError(f"workers kept dying on one part; run again to resume ({error})") from None
    finally:
        client.cancel(futures)

    total = Summary()
    for part in parts:
        summary = part.finished()
        if summary is None:
            raise ValueError(f"{part.target} is not there; the workers must share this file system")
        total.add(summary)
        for leftover in partial_files(part.target):  # Of a worker that was killed.
            leftover.unlink(missing_ok=True)
    return total


def _find_files(patterns: Sequence[str]) -> list[Path]:
    files: list[Path] = []
    for pattern in patterns:
        matches = [pattern] if Path(pattern).is_file() else sorted(glob.glob(pattern))  # noqa: PTH207
        if not matches:
            raise ValueError(f"no file matches {pattern}")
        files += (Path(match).absolute() for match in matches)
    return list(dict.fromkeys(files))


def _stem(file: Path) -> str:
    return Path(file.name.removesuffix(".gz")).stem


@dataclasses.dataclass(frozen=True)
class _Part:
    file: Path
    target: Path
    job: Prediction
    options: ReadOptions

    @property
    def _record(self) -> Path:
        return self.target.parent / _RECORDS / f"{self.target.stem}.json"

    def _fingerprint(self) -> str:
        """Of all that the result depends on, and of the result's own file."""
        parameters = self.job.parameters
        numbers = (
            parameters._stored.to_json()
            if isinstance(parameters, vapora.ParameterSet)
            else parameters
        )
        job = dataclasses.replace(self.job, threads=None, parameters=None)
        source = self.file.stat()
        facts = (
            vapora.__version__,
            job,
            numbers,
            self.options,
            source.st_size,
            source.st_mtime_ns,
            self.target.stat().st_size,
        )
        return hashlib.sha256(repr(facts).encode()).hexdigest()

    def finished(self) -> Summary | None:
        try:
            record = json.loads(self._record.read_bytes())
            return (
                Summary(**record["summary"])
                if record["fingerprint"] == self._fingerprint()
                else None
            )
        except (OSError, ValueError, KeyError, TypeError):
            return None

    def run(self) -> list[str]:
        """A part appears whole or not at all, so running it twice does no harm."""
        summary, messages = Summary(), list[str]()
        self._record.unlink(missing_ok=True)
        with open_source(os.fspath(self.file), self.options, messages.append) as source:
            write_table(
                predict_source(self.job, source, self.options, summary, messages.append),
                self.target,
            )
        with write_atomically(self._record) as stream:
            stream.write(
                json.dumps({"fingerprint": self._fingerprint(), "summary": vars(summary)}).encode()
            )
        return messages


def solve_in_parts(client: Any, compounds_per_part: int = 2_000) -> Callable[..., Any]:
    """A stand-in for the core's `fit_curves`, which gives whole compounds to each task."""

    def solve(
        equation: str, index: Any, t: Any, p: Any, weights: Any, start: Any, *rest: Any
    ) -> Any:
        order = np.argsort(index, kind="stable")
        firsts = range(0, max(len(start), 1), compounds_per_part)
        cuts = np.split(order, np.searchsorted(index[order], firsts[1:]))
        futures = [
            client.submit(
                _fit_part,
                equation,
                index[rows] - first,
                t[rows],
                p[rows],
                weights[rows] if len(weights) else weights,
                start[first : first + compounds_per_part],
                *rest,
                pure=False,
            )
            for first, rows in zip(firsts, cuts, strict=True)
        ]
        *by_compound, residuals, outliers = (
            np.concatenate(arrays) for arrays in zip(*client.gather(futures), strict=True)
        )
        back = np.argsort(order)
        return (*by_compound, residuals[back], outliers[back])

    return solve


def _fit_part(
    equation: str, index: Any, t: Any, p: Any, weights: Any, start: Any, *rest: Any
) -> Any:
    is_free, lower, upper, robust, _threads = rest
    return _core.fit_curves(
        equation, index, t, p, weights, start.copy(), is_free, lower, upper, robust, 1
    )
