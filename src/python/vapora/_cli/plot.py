"""vapora plot"""

from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer

import vapora
from vapora._atomic import write_atomically
from vapora._cli import options
from vapora._cli.arguments import to_structure
from vapora._cli.console import notify
from vapora._errors import needs_extra, shorten
from vapora._io.overwriting import check_outputs
from vapora._jobs.measurements import Measurements, read_measurements
from vapora._predict import choose_method
from vapora._structures import identify
from vapora._units import PRESSURE, TEMPERATURE

_KINDS = ("pressure", "enthalpy", "residuals", "parity")


def plot(
    structures: Annotated[
        list[str] | None,
        typer.Argument(help="SMILES, InChIs or names. Without any, those of --data."),
    ] = None,
    output: Annotated[
        Path, typer.Option("-o", "--output", metavar="FILE", help="Write .png, .svg or .pdf.")
    ] = Path("vapora.png"),
    kind: Annotated[
        str,
        typer.Option(
            metavar="NAME", help=f"{', '.join(_KINDS)}; the last two compare with --data."
        ),
    ] = "pressure",
    method: Annotated[
        list[str] | None,
        typer.Option(
            "-m", "--method", metavar="NAME", help="Repeatable, to compare them. By default auto."
        ),
    ] = None,
    temperature: Annotated[
        str | None,
        typer.Option("-T", "--temperature", metavar="FROM:TO", help="The range, as 0C:150C."),
    ] = None,
    data: Annotated[
        list[str] | None, typer.Option(metavar="FILE", help="Measurements to draw on top.")
    ] = None,
    tb: options.Tb = None,
    parameters: options.Parameters = None,
    level: Annotated[
        float, typer.Option(metavar="SHARE", help="The probability of the band; 0 for none.")
    ] = 0.9,
    pressure_unit: options.PressureUnit = "Pa",
    temperature_unit: options.TemperatureUnit = "K",
    column: options.Column = None,
    unit: options.ColumnUnit = None,
    sheet: options.Sheet = None,
    encoding: options.Encoding = None,
    decimal: options.Decimal = None,
) -> None:
    """Draw curves, or compare a method with measurements.

    \b
    Examples:
      vapora plot CCO CCCCO -T 0C:150C -o alcohols.png
      vapora plot CCCCCCO -m moller -m simpol --data measurements.csv -o hexanol.png
      vapora plot --kind parity --data measurements.csv --parameters mine.json -o parity.png
    """
    with needs_extra("plot", "vapora plot"):
        from matplotlib.figure import Figure

        from vapora import plot as pictures
    if kind not in _KINDS:
        raise ValueError(f"there is no kind {kind!r}; choose from {', '.join(_KINDS)}")
    if output.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise ValueError(f"cannot write {output}: its name must end in .png, .svg or .pdf")
    if not data and (not structures or kind in ("residuals", "parity")):
        raise ValueError(
            "give measurements with --data"
            + ", or some structures" * (kind in ("pressure", "enthalpy"))
        )

    check_outputs([output], (*(data or ()), options.parameter_file(parameters)))
    reading = options.read_options(column, unit, sheet, encoding, decimal, None)
    measured = (
        read_measurements(data, reading, notify, ["tb"], needs_structures=not structures)
        if data
        else None
    )
    batch, labels, boiling, points = _gather(structures or [], measured)
    if kind in ("pressure", "enthalpy") and len(batch) > 12:
        raise ValueError(
            f"{len(batch)} compounds are too many for one picture; name some, or use --kind parity"
        )
    if tb is not None:
        boiling = np.full(len(batch), TEMPERATURE.parse(tb))

    figure, chosen = Figure(figsize=(7, 5), layout="constrained"), options.parameter_set(parameters)
    axes, pressure_unit = figure.subplots(), PRESSURE.unit(pressure_unit).name
    units = {"temperature_unit": temperature_unit, "pressure_unit": pressure_unit}
    span = options.temperature_range(temperature) if temperature else None
    for name in method or ["auto"]:
        uses_tb = tb is not None or "tb" in choose_method(name, chosen).inputs
        curves = vapora.predict(batch, name, boiling if uses_tb else None, parameters=chosen)
        if not curves.ok.any():
            raise vapora.StructureError(f"{labels[0]}: {curves.reason[0]}")
        named = [f"{label}, {name}" if method and len(method) > 1 else label for label in labels]
        if kind == "pressure":
            pictures.pressure(
                curves, axes, span=span, labels=named, level=level or None, points=points, **units
            )
            points = None  # They are drawn once, whatever the number of methods.
        elif kind == "enthalpy":
            pictures.enthalpy(
                curves, axes, span=span, labels=named, temperature_unit=temperature_unit
            )
        elif kind == "residuals":
            t, p, index = points
            pictures.residuals(
                curves, t, p, index, axes, label=name, temperature_unit=temperature_unit
            )
        else:
            t, p, index = points
            pictures.parity(curves, t, p, index, axes, label=name, pressure_unit=pressure_unit)
    with write_atomically(output) as stream:
        figure.savefig(stream, format=output.suffix[1:].lower(), dpi=150)
    notify(f"wrote {output}")


def _gather(
    typed: list[str], measured: Measurements | None
) -> tuple[tuple[object, ...], list[str], Any, Any]:
    """The compounds, their labels and boiling points, and the liquids' points as (T, P, index)."""
    batch: tuple[object, ...] = tuple(map(to_structure, typed))
    labels = [shorten(text, 30) for text in typed]
    if measured is None:
        return batch, labels, np.full(len(batch), np.nan), None

    points, groups = measured.points, measured.first_points
    if measured.structures is None:
        if len(batch) != 1 or points.size > 1:
            raise ValueError(
                "the measurements need a smiles column, unless they are of the one structure given"
            )
        place = np.zeros(points.size, np.int64)
    elif typed:
        same = identify((*batch, *(measured.structures[i] for i in groups)), 1)[1]
        matches = same[len(batch) :, None] == same[: len(batch)]
        place = np.where(matches.any(axis=1), matches.argmax(axis=1), -1)
    else:
        batch = tuple(measured.structures[i] for i in groups)
        labels, place = measured.labels, np.arange(points.size)

    kept = (place[points.index] >= 0) & points.is_valid & ~measured.is_solid
    if not kept.all():
        notify(
            f"{(~kept).sum()} of {len(kept)} points are not drawn: they are of solids or other "
            "compounds, or invalid"
        )
    boiling = np.full(len(batch), np.nan)
    boiling[place[place >= 0]] = measured.per_group("tb")[place >= 0]
    return batch, labels, boiling, (points.t[kept], points.p[kept], place[points.index[kept]])
