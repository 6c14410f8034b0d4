"""vapora methods"""

import polars as pl

import vapora
from vapora._cli import options
from vapora._cli.console import emit


def methods(output: options.Output = None) -> None:
    """List the methods, with their inputs, scope and source.

    \b
    Example:
      vapora methods
    """
    rows = [{**vars(method), "inputs": " ".join(method.inputs)} for method in vapora.methods()]
    emit([pl.DataFrame(rows)], output)
