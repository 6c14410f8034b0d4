"""vapora refit"""

from pathlib import Path
from typing import Annotated

import numpy as np
import polars as pl
import typer

from vapora._cli import options
from vapora._cli.console import notify, notify_first
from vapora._fitting.refits import WITH_TB, Group, refit_quietly
from vapora._io.overwriting import check_outputs
from vapora._io.writing import write_table, writer_for
from vapora._jobs.measurements import read_measurements
from vapora._notes import Notes


def refit(
    files: Annotated[
        list[str],
        typer.Argument(
            metavar="FILES", help="Tables or ThermoML with structures, temperatures and pressures."
        ),
    ],
    output: Annotated[
        Path,
        typer.Option(
            "-o", "--output", metavar="FILE.json", help="Where to save the parameter set."
        ),
    ],
    method: Annotated[
        str,
        typer.Option(
            "-m", "--method", metavar="NAME", help="moller, nannoolal, tu, simpol, unifac or gnn."
        ),
    ] = "moller",
    group: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=SMARTS", help="Add a group of your own, which outranks all others."
        ),
    ] = None,
    correction: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=SMARTS", help="Add a correction of your own, which takes no atoms."
        ),
    ] = None,
    start: Annotated[
        str | None,
        typer.Option(
            metavar="refit|FILE", help="The values to start from; by default the published ones."
        ),
    ] = None,
    folds: Annotated[
        int, typer.Option(metavar="N", help="For the cross-validation; 0 skips it.")
    ] = 5,
    table: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Also write each value with its standard error and its compounds."
        ),
    ] = None,
    column: options.Column = None,
    unit: options.ColumnUnit = None,
    sheet: options.Sheet = None,
    encoding: options.Encoding = None,
    decimal: options.Decimal = None,
    format_: options.Format = None,
    threads: options.Threads = None,
) -> None:
    """Fit a whole method to measurements, and print its cross-validation.

    \b
    Examples:
      vapora refit measurements.csv -o mine.json
      vapora refit measurements.csv --group 'azide=[NX2]=[N+]=[N-]' -o mine.json
      vapora predict compounds.csv --parameters mine.json
    """
    check_outputs((output, table), (*files, options.parameter_file(start)))
    if table is not None:
        writer_for(table)
    groups = [Group(name, pattern) for name, pattern in options.pairs(group, "--group").items()]
    groups += [
        Group(name, pattern, correction=True)
        for name, pattern in options.pairs(correction, "--correction").items()
    ]
    reading = options.read_options(column, unit, sheet, encoding, decimal, format_)
    data = read_measurements(
        files, reading, notify, ["tb"] * (method in WITH_TB), needs_structures=True
    )

    unusable = data.problems.otherwise(Notes.where(data.is_solid, "it is of the solid"))
    pressures = np.where(unusable.present, np.nan, data.points.p)
    label = ", ".join(Path(file).name for file in files)
    structures = data.structures or [None] * len(pressures)
    result, reasons = refit_quietly(
        structures,
        data.points.t,
        pressures,
        method,
        data.quantities.get("tb"),
        groups,
        options.parameter_set(start),
        folds,
        label,
        threads,
    )
    result.save(output)
    if table is not None:
        rows = [vars(parameter) for parameter in result.parameters]
        write_table([pl.DataFrame(rows, infer_schema_length=None)], table)

    reasons = unusable.otherwise(reasons)
    unused = np.flatnonzero(reasons.present)
    if unused.size:
        firsts = np.sort(unused[np.unique(reasons.codes[unused], return_index=True)[1]]).tolist()
        notify(f"{unused.size} of {len(pressures)} points were not used:")
        counts = np.bincount(reasons.codes)
        notify_first(
            (
                f"{counts[reasons.codes[i]]} like {data.places[i]}: {reasons.text(i)}"
                for i in firsts
            ),
            len(firsts),
        )
    print(result)
