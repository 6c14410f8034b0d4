"""What the command shows: data to a pipe or file, a table to a terminal, the rest on stderr."""

import itertools
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import polars as pl

from vapora._base.errors import Hinted
from vapora._base.notes import Notes
from vapora._io.writing import write_csv, write_table
from vapora._jobs.reporter import Reporter

_MOST_SHOWN = 200  # Rows on a terminal.


class NothingComputed(Exception):
    """Every row has failed."""


def printable(text: str) -> str:
    """A file's control characters must not reach the terminal."""
    return "".join(symbol if symbol.isprintable() or symbol == "\n" else "?" for symbol in text)


def notify(message: str) -> None:
    if isinstance(message, Hinted):
        flags = (f"--{name} {value}".strip() for name, value in message.options.items())
        message = f"{message} with {' or '.join(flags)}"
    print(f"vapora: {printable(message)}", file=sys.stderr)


@contextmanager
def progress(title: str) -> Iterator[Callable[[float | None], None]]:
    """A bar on a terminal, which is gone afterwards. It takes the share that is done."""
    if not sys.stderr.isatty():
        yield lambda share: None
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(escape(printable(title)), total=1)
        yield lambda share: bar.update(task, completed=share)


def emit(frames: Iterable[pl.DataFrame], output: Path | None) -> None:
    if output is not None and str(output) != "-":
        write_table(frames, output)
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


def notify_first(messages: Iterable[str], total: int, most: int = 5) -> None:
    for message in itertools.islice(messages, most):
        notify(message)
    if total > most:
        notify(f"and {total - most} more")


def notify_unused(summary: list[str], reasons: Notes) -> None:
    if summary:
        notify(f"{reasons.present.sum()} of {len(reasons.codes)} points were not used:")
        notify_first(summary, len(summary))


CONSOLE = Reporter(notify, progress, emit)
