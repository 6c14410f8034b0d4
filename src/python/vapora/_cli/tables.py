"""Where a command's table goes: to a file, to a pipe as CSV or JSON, or to a terminal."""

import functools
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

import polars as pl

from vapora._cli.console import notify, printable, progress
from vapora._io.writing import write_csv, write_json, write_table
from vapora._jobs.reporter import Reporter

_MOST_SHOWN = 200  # Rows on a terminal.


def reporter(as_json: bool) -> Reporter:
    return Reporter(notify, progress, functools.partial(emit, as_json=as_json))


def emit(frames: Iterable[pl.DataFrame], output: Path | None, as_json: bool = False) -> None:
    if output is not None and str(output) != "-":
        write_table(frames, output)
    elif as_json:
        write_json(iter(frames), sys.stdout.buffer)
    elif output is None and sys.stdout.isatty():
        _show(iter(frames))
    else:
        write_csv(iter(frames), sys.stdout.buffer)


def _show(frames: Iterator[pl.DataFrame]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    shown = next(frames)
    total = len(shown)
    for frame in frames:
        total += len(frame)
        shown = pl.concat([shown, frame]).head(_MOST_SHOWN)
    shown = shown.head(_MOST_SHOWN)

    columns = [column for column in shown if any(value not in (None, "") for value in column)]
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for column in columns:
        numeric = column.dtype.is_numeric()
        table.add_column(
            Text(printable(column.name)),
            justify="right" if numeric else "left",
            no_wrap=numeric or column.name in ("method", "status"),
            overflow="fold",
        )
    for row in zip(*columns, strict=True):
        table.add_row(*(Text(_format(value)) for value in row))
    Console().print(table)
    if total > len(shown):
        notify(f"showing {len(shown)} of {total} rows; -o FILE or a pipe gets them all")


def _format(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.0f}" if 1e5 <= abs(value) < 1e8 else f"{value:.5g}"
    return "" if value is None else printable(str(value))
