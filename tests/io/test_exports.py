"""Curves in the forms that other programs read."""

import json

import numpy as np
import pytest
from pytest import approx
from thermo import VaporPressure

import vapora
import vapora.plot

T = np.linspace(290, 380, 7)


# Each program's equation, as its own documentation or source has it, in Pa.
EQUATIONS = {
    "thermo": lambda k, t: np.array([VaporPressure(**k)(each) for each in t]),
    "dippr101": lambda k, t: np.exp(
        k["A"] + k["B"] / t + k["C"] * np.log(t) + k["D"] * t ** k["E"]
    ),
    "aspen": lambda k, t: np.exp(
        k["C1"]
        + k["C2"] / (t + k["C3"])
        + k["C4"] * t
        + k["C5"] * np.log(t)
        + k["C6"] * t ** k["C7"]
    ),
    "camp": lambda k, t: (
        101_325 * 10 ** (k["B1"] / t + k["B2"] + k["B3"] * t + k["B4"] * np.log(t))
    ),
}


@pytest.mark.parametrize("target", EQUATIONS)
def test_an_export_gives_the_curve_in_the_other_programs_equation(target):
    curve = vapora.predict("1-butanol")
    exported = vapora.export(curve, target, 290, 380)
    deviation = np.abs(EQUATIONS[target](exported, T) / curve.pressure(T) - 1).max()
    assert deviation <= exported.max_deviation * 1.001 < 0.01
    assert exported.status == "ok"


def test_an_export_that_strays_or_fails_says_so():
    with pytest.warns(vapora.VaporaWarning, match="2 of 2 exports fail or stray"):
        strays, failed = vapora.export(
            vapora.predict(["c1ccc2ccccc2c1", "CC"], phase="stable"), "camp", 220, 700
        )
    assert (strays.status, failed.status, failed) == ("caution", "failed", {})
    assert "strays from the curve by up to" in strays.reason
    assert "critical point" in failed.reason


def test_the_command_exports(cli):
    (row,) = json.loads(cli("export", "water", "--to", "thermo", "-T", "10C:110C").stdout)
    assert VaporPressure(**row["keywords"])(373.124) == approx(101_325, rel=1e-3)
    (row,) = json.loads(cli("export", "water", "--to", "aspen", "-T", "10C:110C", "--json").stdout)
    assert EQUATIONS["aspen"](row, 298.15) == approx(3170, rel=1e-3)
    text = '<mechanism><species_defs><species species_name="C2H5OH"><smiles>CCO</smiles></species>'
    text += (
        '<species species_name="CH3O2"><smiles>CO[O]</smiles></species></species_defs></mechanism>'
    )
    result = cli("export", "-", "--format", "xml", "--to", "pycham", "-T", "25C", stdin=text)
    names, pressures = result.stdout.splitlines()
    assert (names, float(pressures.removeprefix("volP = "))) == (
        "vol_Comp = C2H5OH",
        approx(7870, rel=0.01),
    )
    assert "CH3O2: a radical" in result.stderr
