"""A method is one definition: nothing else has to learn of it."""

import numpy as np
import pytest
from pytest import approx

import vapora
from vapora._methods import METHODS
from vapora._methods.forms import curve_data
from vapora._methods.method import Method
from vapora._methods.regression import additive
from vapora._parameters.parameters import Parameters
from vapora._parameters.tables import parse_table

# ln P = 21 - H / T, where each carbon and each oxygen adds to H.
TABLE = "id\tkind\tpattern\tH\nC\tgroup\t[#6]\t500\nO\tgroup\t[#8]\t2000\n"


def estimate(request):
    screening = request.screen(request.parameters.tables["toy"].model())
    parameters = {"A": 21, "B": screening.outputs[0].values[:, 0], "C": 0}
    return curve_data("antoine", screening, parameters, t_branch=300.0, validated=(200, 500))


@pytest.fixture(autouse=True)
def _toy(monkeypatch):
    numbers = Parameters({"toy": parse_table(TABLE, "The toy")})
    refit = additive(("H",), lambda t: -1 / t[None], scatter=0.1, spread=1.0)
    method = Method("toy", "C and O", "This test", estimate, lambda: numbers, refit=refit)
    monkeypatch.setitem(METHODS, "toy", method)


def test_it_predicts():
    assert vapora.vapor_pressure("CCO", 300.0, method="toy") == approx(np.exp(21 - 3000 / 300))
    assert vapora.predict("CCO", "toy", anchor=(320, 5e3)).pressure(320.0) == approx(5e3)
    with pytest.raises(vapora.StructureError, match="The toy has no group for"):
        vapora.predict("CCN", "toy")


def test_it_explains():
    explanation = vapora.explain("CCO", "toy")
    assert {term.id: term.count for term in explanation.groups} == {"C": 2, "O": 1}
    assert explanation.totals == {"H": 3000}


def test_it_refits_and_its_parameters_are_stored(tmp_path):
    carbons, t = np.repeat(np.arange(2, 12), 3), np.tile([300.0, 350, 400], 10)
    structures = ["C" * n + "O" * (n % 2) for n in carbons]
    p = np.exp(21 - (550 * carbons + 1900 * (carbons % 2)) / t)
    vapora.refit(structures, t, p, "toy").save(tmp_path / "toy.json")
    mine = vapora.load_parameters(tmp_path / "toy.json")
    assert [each.value for each in mine.parameters] == approx([550, 1900], rel=2e-3)
    assert vapora.predict(structures, parameters=mine).pressure(t, index=range(30)) == approx(
        p, 0.01
    )
