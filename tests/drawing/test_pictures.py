"""What the pictures show."""

import re
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx

import vapora
from vapora import plot

MEASUREMENTS = Path(__file__).parents[2] / "examples/measurements.csv"


@pytest.fixture
def ax():
    return Figure().subplots()


def test_a_curve_is_drawn_against_reciprocal_temperature_with_its_band_and_points(ax):
    curve = vapora.predict("CCO", tb=351.4)
    plot.pressure(
        curve,
        ax,
        span=(280, 351.4),
        labels="ethanol",
        points=([300], [8_800]),
        temperature_unit="C",
        pressure_unit="kPa",
    )
    line, points = ax.lines
    assert line.get_xydata()[-1] == approx([78.25, 101.325])
    assert points.get_xydata()[0] == approx([26.85, 8.8])
    assert len(ax.collections) == 1
    near, middle, far = ax.xaxis.get_transform().transform(np.array([300.0, 400.0, 600.0]) - 273.15)
    assert middle - near == approx(far - middle)


def test_enthalpy_residuals_and_parity(ax):
    curve = vapora.predict("CCCCCC", tb=341.9)
    assert plot.enthalpy(curve, ax, span=(298.15, 340)).lines[0].get_ydata()[0] == approx(
        31.6, rel=0.04
    )
    assert plot.residuals(curve, [341.9], [2 * 101_325], ax=ax).lines[1].get_ydata() == approx(
        [np.log(2)]
    )
    assert (
        "median error 50.0%"
        in plot.parity(curve, [341.9], [2 * 101_325], ax=ax).get_legend().get_texts()[0].get_text()
    )


@pytest.mark.parametrize("kind", ["pressure", "enthalpy", "residuals", "parity"])
def test_the_command_draws_each_kind(cli, tmp_path, kind):
    cli(
        "plot",
        "CCCCCC",
        "OCC",
        "-m",
        "auto",
        "-m",
        "simpol",
        "--kind",
        kind,
        "--data",
        MEASUREMENTS,
        "-o",
        "out.svg",
    )
    assert "simpol" in (tmp_path / "out.svg").read_text()


def test_the_report_has_a_summary_and_a_page_for_each_compound(cli, tmp_path):
    fits = cli("fit", MEASUREMENTS, "--robust", "--report", "report.pdf").rows
    assert len(re.findall(rb"/Type /Page\b", (tmp_path / "report.pdf").read_bytes())) == 1 + len(
        fits
    )


def test_an_explanation_is_valid_svg_with_a_colour_for_each_group():
    explanation = vapora.explain("C=CC(O)CCC")
    svg = ElementTree.fromstring(explanation._repr_svg_())
    assert len({circle.get("fill") for circle in svg.findall("{*}circle")}) == 6
