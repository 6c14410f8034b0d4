"""vapora serve"""

from typing import Annotated

import typer

from vapora._base.errors import needs_extra
from vapora._cli import options
from vapora._cli.console import notify


def serve(
    port: Annotated[
        int, typer.Option(min=0, max=65535, metavar="N", help="0 takes any free one.")
    ] = 8000,
    bank: options.Bank = None,
) -> None:
    """Serve a page for this computer's browser, until Ctrl-C.

    \b
    Example:
      vapora serve --port 8080
    """
    with needs_extra("web", "vapora serve"):
        from vapora._web.server import serve as run
    run(port, options.own_bank(bank), notify)
