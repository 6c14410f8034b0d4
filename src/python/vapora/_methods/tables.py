"""The tables that lie beside the methods' files."""

import functools
from importlib import resources

from vapora._parameters.tables import Table, parse_table


@functools.cache
def load_table(name: str, title: str) -> Table:
    file = resources.files(__package__).joinpath(f"{name}.tsv")
    return parse_table(file.read_text(encoding="utf-8"), title)
