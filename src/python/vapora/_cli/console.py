"""What the command says on standard error."""

import itertools
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from vapora._base.errors import MessageWithOptions
from vapora._base.notes import Notes


class NothingComputed(Exception):
    """Every row has failed."""


def printable(text: str) -> str:
    """A file's control characters must not reach the terminal."""
    return "".join(symbol if symbol.isprintable() or symbol == "\n" else "?" for symbol in text)


def notify(message: str) -> None:
    if isinstance(message, MessageWithOptions):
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


def notify_first(messages: Iterable[str], total: int, most: int = 5) -> None:
    for message in itertools.islice(messages, most):
        notify(message)
    if total > most:
        notify(f"and {total - most} more")


def notify_unused(summary: list[str], reasons: Notes) -> None:
    if summary:
        notify(f"{reasons.present.sum()} of {len(reasons)} points were not used:")
        notify_first(summary, len(summary))
