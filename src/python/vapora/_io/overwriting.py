"""Keeps a run's outputs off its inputs, and off one another."""

import os
import stat
import sys
from collections.abc import Iterable
from pathlib import Path

Location = str | os.PathLike[str]


def _identity(path: Location) -> object:
    """The same for every path and link to a file, be it there or not. None for a device or pipe."""
    try:
        found = os.fstat(sys.stdin.fileno()) if path == "-" else Path(path).stat()
    except (OSError, ValueError, AttributeError):
        return None if path == "-" else os.path.realpath(path)
    return (found.st_dev, found.st_ino) if stat.S_ISREG(found.st_mode) else None


def is_same_file(first: Location, second: Location) -> bool:
    """The text `-` is standard input, which may have been redirected from a file."""
    identity = _identity(first)
    return identity is not None and identity == _identity(second)


def check_outputs(outputs: Iterable[Path | None], inputs: Iterable[Location | None]) -> None:
    """Raises ValueError if writing the outputs would destroy an input, or one of themselves."""
    sources = [source for source in inputs if source is not None]
    targets = [target for target in outputs if target is not None]
    for place, target in enumerate(targets):
        for source in sources:
            if is_same_file(target, source):
                name = "standard input" if source == "-" else f"the input {source}"
                raise ValueError(f"writing {target} would replace {name}; choose another name")
        for other in targets[:place]:
            if is_same_file(target, other):
                raise ValueError(f"the outputs {other} and {target} are one file; choose two names")
