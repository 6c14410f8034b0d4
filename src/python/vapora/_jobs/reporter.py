"""How a job speaks to whoever started it."""

from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager
from pathlib import Path
from typing import NamedTuple

from vapora._io.csv_writer import Part


class Reporter(NamedTuple):
    notify: Callable[[str], None]
    # From a title, a function that takes the share that is done.
    progress: Callable[[str], AbstractContextManager[Callable[[float | None], None]]]
    emit: Callable[[Iterable[Part], Path | None], None]
