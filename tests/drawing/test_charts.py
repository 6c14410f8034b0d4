"""The charts of many compounds."""

import numpy as np
from matplotlib.figure import Figure

import vapora
import vapora.plot
from reference import mixed_curves


def test_the_distribution_counts_each_answered_compound_once():
    axes = vapora.plot.volatility(mixed_curves(), ax=Figure().subplots())
    assert axes.patches[-1].get_data().values.sum() == mixed_curves().ok.sum()


def test_on_a_cox_chart_the_reference_is_straight_and_alkanes_nearly_so():
    axes = vapora.plot.cox_chart(
        vapora.predict(["CCCCCC", "CCCCCCCC"]), Figure().subplots(), span=(290, 480)
    )
    for line, tolerance in zip(axes.lines, (0.05, 0.05, 1e-3), strict=True):
        x, y = axes.xaxis.get_transform().transform(line.get_xdata()), np.log(line.get_ydata())
        assert np.abs(np.polyval(np.polyfit(x, y, 1), x) - y).max() < tolerance
