"""vapora methods"""

import polars as pl

import vapora
from vapora._cli import options
from vapora._cli.tables import emit


def methods(output: options.Output = None, as_json: options.Json = False) -> None:
    """List the methods, with their inputs, scope and source.

    \b
    Example:
      vapora methods
    """
    options.check_json(as_json, output)
    rows = [{**vars(method), "inputs": " ".join(method.inputs)} for method in vapora.methods()]
    emit([pl.DataFrame(rows)], output, as_json)
