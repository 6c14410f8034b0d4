"""The pages of a report on a fit."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from vapora._curves.curves import to_curves
from vapora._drawing.report import Page, write_report
from vapora._jobs.fitting import Outcome


def report_on(outcome: Outcome, path: Path, advance: Callable[[float], None]) -> None:
    job = outcome.job
    write_report(_pages(outcome, advance), path, job.temperature_unit, job.pressure_unit)


def _pages(outcome: Outcome, advance: Callable[[float], None]) -> Iterator[Page]:
    """Failed fits come first, then those with suspect series, then the rest by their scatter."""
    points, reasons, labels = outcome.data.points, outcome.reasons(), outcome.data.labels
    remarks = defaultdict(list)
    for group, sentence in outcome.suspect_series():
        remarks[group].append(sentence)
    scatter = np.sqrt(points.means(outcome.fit.residuals**2))
    order = sorted(
        range(points.size),
        key=lambda g: (not reasons.text(g), g not in remarks, -np.nan_to_num(scatter[g])),
    )
    fit, sources = outcome.fit, outcome.data.sources
    names = np.full(len(points), "measured", object) if sources is None else sources.to_numpy()
    curves = {"fit": fit.curves}
    if outcome.estimates is not None:
        curves["estimate from structure"] = to_curves(outcome.estimates)

    for done, group in enumerate(order, 1):
        verdict = reasons.text(group) or _describe_fit(outcome, group)
        lines = [verdict, fit.curves.caution[group], *remarks.get(group, [])[:3]]
        rows = np.flatnonzero((points.index == group) & points.is_valid)
        yield Page(
            title=labels[group],
            lines=[line for line in lines if line],
            curves={label: each[group] for label, each in curves.items()},
            t=points.t[rows],
            p=points.p[rows],
            residuals=fit.residuals[rows],
            sources=names[rows],
            is_outlier=fit.outliers[rows],
            is_suspect=outcome.findings.present[rows],
        )
        advance(done / len(order))


def _describe_fit(outcome: Outcome, group: int) -> str:
    values = ", ".join(
        f"{name} = {outcome.fit.parameters[name][group]:.6g}" for name in outcome.fit.free
    )
    return f"{outcome.fit.equation} (ln, Pa, K): {values}; rms {outcome.fit.rms[group]:.2%}"
