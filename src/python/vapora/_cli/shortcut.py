"""The commonest calls of `vapora predict`, without the parser of options.

That takes longer to load than the answer takes.
"""

from pathlib import Path

from vapora._base.units import TEMPERATURE
from vapora._cli import running
from vapora._cli.guard import guarded
from vapora._io.formats import ReadOptions
from vapora._jobs.placement import Placement
from vapora._jobs.prediction import Prediction
from vapora._jobs.results import Results


def try_to_run(arguments: list[str]) -> bool:
    """False, with nothing done, for any other call."""
    words, inputs = iter(arguments[1:]), []
    values: dict[str, list[str]] = {"-T": [], "-m": [], "-o": [], "--threads": []}
    for word in words:
        if word in values and (value := next(words, None)) is not None:
            values[word].append(value)
        elif word.startswith("-"):
            return False
        else:
            inputs.append(word)
    are_counts = all(text.isdecimal() and int(text) > 0 for text in values["--threads"])
    if arguments[:1] != ["predict"] or not inputs or not are_counts:
        return False
    guarded(_predict)(
        inputs=inputs,
        temperatures=values["-T"],
        methods=values["-m"],
        output=Path(values["-o"][-1]) if values["-o"] else None,
        threads=int(values["--threads"][-1]) if values["--threads"] else None,
    )
    return True


def _predict(
    inputs: list[str],
    temperatures: list[str],
    methods: list[str],
    output: Path | None,
    threads: int | None,
) -> None:
    layout = Results(tuple(t for text in temperatures for t in TEMPERATURE.parse_range(text)))
    job = Prediction(layout, tuple(methods), threads=threads)
    summary = running.run(job, inputs, ReadOptions(), output, Placement())
    running.report(summary, None, running.kelvin_hint(temperatures))
