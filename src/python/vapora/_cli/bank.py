"""vapora bank and vapora similar"""

from pathlib import Path
from typing import Annotated

import typer

import vapora
from vapora._cli import options
from vapora._cli.console import notify, notify_first, notify_unused
from vapora._cli.tables import emit
from vapora._io.overwriting import check_outputs
from vapora._jobs import banking
from vapora._jobs.measurements.rows import read_measurements
from vapora._jobs.structures.typed import to_structure


def bank(
    files: Annotated[
        list[str],
        typer.Argument(
            metavar="FILES", help="Tables or ThermoML with structures, temperatures and pressures."
        ),
    ],
    output: Annotated[
        Path, typer.Option("-o", "--output", metavar="FILE.json", help="Where to save the bank.")
    ],
    column: options.Column = None,
    unit: options.ColumnUnit = None,
    sheet: options.Sheet = None,
    encoding: options.Encoding = None,
    decimal: options.Decimal = None,
    format_: options.Format = None,
    threads: options.Threads = None,
) -> None:
    """Build a bank of curves from your own measurements.

    \b
    Examples:
      vapora bank measurements.csv -o mine.json
      vapora predict compounds.csv --bank mine.json
    """
    check_outputs([output], files)
    reading = options.read_options(column, unit, sheet, encoding, decimal, format_)
    data = read_measurements(files, reading, notify, banking.ROLES, needs_structures=True)
    built, unused = banking.bank_of(data, files, threads)
    built.save(output)
    notify_unused(data.sum_up(unused), unused)
    cautions = banking.cautions_in(built)
    notify_first(cautions, len(cautions))
    notify(f"wrote {output}: {len(built)} compounds from {(~unused.present).sum()} points")


def similar(
    structure: Annotated[str, typer.Argument(help="A SMILES, an InChI or a name.")],
    count: Annotated[int, typer.Option("-n", "--count", min=1, metavar="N", help="How many.")] = 5,
    bank: options.Bank = None,
    output: options.Output = None,
    as_json: options.Json = False,
) -> None:
    """List the nearest measured compounds, with the estimate's error on each.

    \b
    Example:
      vapora similar 'CCCCOC(=O)C(C)CO' -n 8
    """
    options.check_json(as_json, output)
    check_outputs([output], [bank])
    analogues = vapora.similar(to_structure(structure, notify), count, bank=options.own_bank(bank))
    emit([banking.table_of(analogues)], output, as_json)
