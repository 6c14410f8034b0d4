"""How far estimates are from measurements, each compound counting alike."""

from dataclasses import dataclass

import numpy as np

from vapora._base.arrays import Floats
from vapora._base.groups import Groups


@dataclass(frozen=True)
class Score:
    compounds: int
    answered: float  # The share of compounds with a result at every point.
    median_error: float  # Over compounds, of each one's mean |P / P measured - 1|.
    log_error: float  # The mean over compounds of each one's mean |log10(P / P measured)|.


def score(compounds: Groups, ratios: Floats) -> Score:
    """From the estimated over the measured pressure at each point."""
    with np.errstate(divide="ignore"):
        log_errors = compounds.means(np.abs(np.log10(ratios)))
    answered, total = np.isfinite(log_errors), int((compounds.counts() > 0).sum())
    if not answered.any():
        return Score(total, 0.0, np.nan, np.nan)
    errors = compounds.means(np.abs(ratios - 1))[answered]
    return Score(
        total,
        float(answered.sum() / total),
        float(np.median(errors)),
        float(log_errors[answered].mean()),
    )
