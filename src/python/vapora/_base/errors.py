"""The exception and the warning that are vapora's own."""

import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from vapora._base.flags import Flag


class StructureError(ValueError):
    """One structure was given, and it cannot be estimated. The message says why."""


class Refusal(StructureError):
    """One that a batch keeps as a row's reason, with another flag than INVALID_STRUCTURE."""

    def __init__(self, text: str, flag: Flag = Flag.INVALID_STRUCTURE) -> None:
        super().__init__(text)
        self.flag = flag


class VaporaWarning(UserWarning):
    """Some results are NaN, or some input was not used. The message says which, and why."""


StructureError.__module__ = VaporaWarning.__module__ = "vapora"


class MessageWithOptions(str):
    """A message, with the options that would settle what it reports.

    The text names no flag. The command line adds its own from `options`, as from sheet="NAME".
    """

    options: dict[str, str]

    def __new__(cls, text: str, **options: str) -> "MessageWithOptions":
        message = super().__new__(cls, text)
        message.options = options
        return message


def warn(message: str) -> None:
    """Warn from the first line of the call stack that lies outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").split(".")[0] == "vapora":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, VaporaWarning, stacklevel=level)


@contextmanager
def needs_extra(extra: str, purpose: str) -> Iterator[None]:
    """Around the import of an optional package, to say what to install if it is missing."""
    try:
        yield
    except ImportError as error:
        raise ImportError(
            f"{purpose} needs {error.name or 'a package'}, which comes with vapora[{extra}]; "
            f'in a clone of vapora, run: pip install ".[{extra}]"'
        ) from error


def shorten(text: object, most: int = 80) -> str:
    """Cut a user's input to a length that suits a message."""
    whole = str(text).encode(errors="replace").decode()
    return whole if len(whole) <= most else whole[: most - 3] + "..."
