"""vapora explain"""

from pathlib import Path
from typing import Annotated

import typer

import vapora
from vapora._base.atomic import write_atomically
from vapora._base.units import TEMPERATURE
from vapora._cli import options
from vapora._io.overwriting import check_outputs
from vapora._jobs.arguments import to_structure


def explain(
    structure: Annotated[str, typer.Argument(help="A SMILES, an InChI or a name.")],
    method: Annotated[
        str,
        typer.Option(
            "-m", "--method", metavar="NAME", help="A method with groups; by default moller."
        ),
    ] = "",
    tb: options.Tb = None,
    parameters: options.Parameters = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "-o",
            "--output",
            metavar="FILE.svg",
            help="Also draw the molecule with its groups coloured.",
        ),
    ] = None,
) -> None:
    """Show a structure's groups, their atoms, counts and contributions.

    \b
    Examples:
      vapora explain 'C=CC(O)CCC' --tb 408.2
      vapora explain 'CC(=O)Oc1ccccc1C(=O)O' -o aspirin.svg
    """
    if output is not None and output.suffix.lower() != ".svg":
        raise ValueError(f"cannot write {output}: its name must end in .svg")
    check_outputs([output], [options.parameter_file(parameters)])
    chosen = options.parameter_set(parameters)
    method = method or (chosen.method if isinstance(chosen, vapora.ParameterSet) else "moller")
    explanation = vapora.explain(
        to_structure(structure), method, tb=tb and TEMPERATURE.parse(tb), parameters=chosen
    )
    print(explanation)
    if output is not None:
        with write_atomically(output) as stream:
            stream.write(explanation.to_svg().encode())
