"""The pages of a report on a fit."""

import textwrap
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from vapora._curves.curves import to_curves
from vapora._drawing.report import Page, write_report
from vapora._jobs.fitting import Outcome


def report_on(outcome: Outcome, path: Path, advance: Callable[[float], None]) -> None:
    job, table = outcome.job, outcome.by_compound()
    status, reasons = table["status"].to_numpy(), table["reason"].to_list()
    fit, labels = outcome.fit, outcome.data.labels
    # Failed fits come first, then those with a caution, and each kind by its scatter.
    order = np.lexsort((-np.nan_to_num(fit.rms), status != "caution", status != "failed")).tolist()
    summary = [
        [
            labels[group],
            status[group],
            str(table["points"][group]),
            *(
                ("", "")
                if status[group] == "failed"
                else ("{:.0f} to {:.0f}".format(*fit.range[group]), f"{fit.rms[group]:.2%}")
            ),
            reasons[group],
        ]
        for group in order
    ]
    pages = _pages(outcome, order, reasons, advance)
    write_report(summary, pages, path, job.temperature_unit, job.pressure_unit)


def _pages(
    outcome: Outcome, order: list[int], reasons: list[str], advance: Callable[[float], None]
) -> Iterator[Page]:
    points, labels, structures = outcome.data.points, outcome.data.labels, outcome.data.structures
    first_points = outcome.data.first_points
    fit, sources = outcome.fit, outcome.data.sources
    names = np.full(len(points), "measured", object) if sources is None else sources.to_numpy()
    curves = {"fit": fit.curves, "estimate from structure": to_curves(outcome.estimates)}

    for done, group in enumerate(order, 1):
        lines = [
            _describe_fit(outcome, group) if fit.curves.ok[group] else "",
            *textwrap.wrap(reasons[group], 170)[:4],
        ]
        rows = np.flatnonzero((points.index == group) & points.is_valid)
        yield Page(
            title=labels[group],
            structure=structures and structures[first_points[group]],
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
