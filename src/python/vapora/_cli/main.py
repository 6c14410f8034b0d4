"""The `vapora` command, and what becomes of its errors."""

import functools
import os
import signal
import sys
import warnings
from collections.abc import Callable
from typing import Annotated, Any

import typer

import vapora
from vapora._base.errors import Hinted
from vapora._cli import bank, explain, fit, methods, plot, predict, refit
from vapora._cli.console import NothingComputed, notify

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"vapora {vapora.__version__}")
        raise typer.Exit


@app.callback()
def _vapora(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Vapour pressure of organic compounds from their structure.

    Exit status: 0 if the run finished, 1 if nothing could be computed, 2 for a wrong call or a
    file that cannot be read or written.
    """


def _guarded(command: Callable[..., None]) -> Callable[..., None]:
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
            raise typer.Exit(141) from None
        except KeyboardInterrupt:
            notify("interrupted")
            raise typer.Exit(130) from None
        except OSError as error:
            _discard_output()
            notify(f"{error.filename or 'the output'}: {error.strerror or error}")
            raise typer.Exit(2) from None
        except (NothingComputed, ValueError, ImportError, MemoryError) as error:
            hinted = [part for part in error.args if isinstance(part, Hinted)]
            notify(hinted[0] if hinted else str(error) or "out of memory")
            raise typer.Exit(
                1 if isinstance(error, NothingComputed | vapora.StructureError) else 2
            ) from None

    return run


def _discard_output() -> None:
    """Otherwise Python would try to write the rest at exit, and complain."""
    if sys.__stdout__ is not None and sys.stdout is sys.__stdout__:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.__stdout__.fileno())


for _command in (
    predict.predict,
    fit.fit,
    refit.refit,
    bank.bank,
    bank.similar,
    explain.explain,
    plot.plot,
    methods.methods,
):
    app.command()(_guarded(_command))


def main() -> None:
    # A request to terminate unwinds as Ctrl-C does, which removes a partly written file.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    app(prog_name="vapora")
