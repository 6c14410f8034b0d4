"""What becomes of a command's errors."""

import functools
import os
import sys
import warnings
from collections.abc import Callable
from typing import Any

from vapora._base.errors import MessageWithOptions, StructureError
from vapora._cli.console import NothingComputed, notify


def guarded(command: Callable[..., None]) -> Callable[..., None]:
    """Turns what a user can cause into a message and an exit status."""

    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        try:
            with warnings.catch_warnings():
                warnings.showwarning = lambda message, *_, **__: notify(str(message))
                command(**arguments)
            sys.stdout.flush()
        except BrokenPipeError:  # The reader has all that it wants.
            _discard_output()
            raise SystemExit(141) from None
        except KeyboardInterrupt:
            notify("interrupted")
            raise SystemExit(130) from None
        except OSError as error:
            _discard_output()
            notify(f"{error.filename or 'the output'}: {error.strerror or error}")
            raise SystemExit(2) from None
        except (NothingComputed, ValueError, ImportError, MemoryError) as error:
            hinted = [part for part in error.args if isinstance(part, MessageWithOptions)]
            notify(hinted[0] if hinted else str(error) or "out of memory")
            raise SystemExit(
                1 if isinstance(error, NothingComputed | StructureError) else 2
            ) from None

    return run


def _discard_output() -> None:
    """Otherwise Python would try to write the rest at exit, and complain."""
    if sys.__stdout__ is not None and sys.stdout is sys.__stdout__:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.__stdout__.fileno())
