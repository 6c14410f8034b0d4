"""The commonest call, `vapora predict STRUCTURES [-T ...] [-m ...]`, without the parser of options.

That takes longer to load than the answer takes.
"""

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
    values: dict[str, list[str]] = {"-T": [], "-m": []}
    for word in words:
        if word in values and (value := next(words, None)) is not None:
            values[word].append(value)
        elif word.startswith("-"):
            return False
        else:
            inputs.append(word)
    if arguments[:1] != ["predict"] or not inputs:
        return False
    guarded(_predict)(inputs=inputs, temperatures=values["-T"], methods=values["-m"])
    return True


def _predict(inputs: list[str], temperatures: list[str], methods: list[str]) -> None:
    layout = Results(tuple(t for text in temperatures for t in TEMPERATURE.parse_range(text)))
    summary = running.run(
        Prediction(layout, tuple(methods)), inputs, ReadOptions(), None, Placement()
    )
    running.report(summary, None, running.kelvin_hint(temperatures))
