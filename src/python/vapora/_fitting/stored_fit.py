"""The stored form of a fit, beside that of its curves. It holds built-in types only."""

from typing import Any

import numpy as np

from vapora import _core
from vapora._base.notes import Notes
from vapora._curves.equations import find_equation
from vapora._curves.stored import (
    PARAMETERS_OF_FORMAT_1,
    State,
    check_version,
    freeze,
    freeze_texts,
    thaw,
    thaw_texts,
)
from vapora._fitting.solution import Solution

VERSION = 2
_SUMMARY = ("t_min", "t_max", "points_used", "scatter", "rms", "max_deviation")


def to_state(solution: Solution, curves: object) -> State:
    roots = zip(solution.equation.parameters, solution.covariance_root.swapaxes(0, 1), strict=True)
    return {
        "version": VERSION,
        "equation": solution.equation.name,
        "free": list(solution.free),
        "parameters": {name: freeze(values) for name, values in solution.by_name.items()},
        "covariance_root": {name: freeze(values) for name, values in roots},
        "summary": {name: freeze(solution.summary[name]) for name in _SUMMARY},
        "outcome": freeze_texts(solution.outcome_names),
        "residuals": freeze(solution.residuals),
        "outliers": freeze(solution.outliers),
        "curves": curves,
    }


def from_state(state: State) -> tuple[Solution, Any]:
    """The solution, and the curves."""
    if "version" not in state:
        state = _from_format_1(state["_solution"], state["_curves"])
    check_version(state, VERSION, "this fit is")
    equation, outcome = find_equation(state["equation"]), thaw_texts(state["outcome"])
    parameters, root = (
        np.stack([thaw(state[part][name]) for name in equation.parameters], axis=1)
        for part in ("parameters", "covariance_root")
    )
    summary = np.empty(len(parameters), [(name, float) for name in _SUMMARY])
    for name in _SUMMARY:
        summary[name] = thaw(state["summary"][name])
    codes = np.array([_core.FIT_OUTCOMES.get(name, 0) for name in outcome.texts], np.uint8)
    residuals, outliers = thaw(state["residuals"]), thaw(state["outliers"]).astype(bool)
    solution = Solution(
        equation,
        tuple(state["free"]),
        parameters,
        root,
        summary,
        codes[outcome.codes],
        residuals,
        outliers,
    )
    return solution, state["curves"]


def _from_format_1(old: Any, curves: object) -> State:
    """It is the attributes of two private classes, with columns and outcomes by number."""
    stops = ("linear", "minimum", "iterations", "runaway", "singular", "not_allowed")
    faults = ("bad_temperature", "bad_pressure", "bad_weight", "too_few_points")
    outcomes = dict(enumerate(stops)) | dict(enumerate([*faults, "too_few_temperatures"], 16))
    names = PARAMETERS_OF_FORMAT_1[old.equation.name].split()
    summary = ("t_min", "t_max", "points_used", "scatter", "rms", "max_deviation")
    return {
        "version": 2,
        "equation": old.equation.name,
        "free": old.free,
        "parameters": dict(zip(names, old.parameters.T, strict=True)),
        "covariance_root": dict(zip(names, old.covariance_root.swapaxes(0, 1), strict=True)),
        "summary": dict(zip(summary, old.summary.T, strict=True)),
        "outcome": freeze_texts(Notes.of([outcomes[code] for code in old.outcome.tolist()])),
        "residuals": old.residuals,
        "outliers": old.outliers,
        "curves": curves,
    }
