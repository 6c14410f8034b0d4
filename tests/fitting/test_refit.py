"""Refits of whole methods, and parameter sets."""

import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import vapora
from reference import parameters_of, quietly
from training.scoring import having, ratios_of
from vapora import Group, VaporaWarning, load_parameters, predict, refit
from vapora._curves.scores import score
from vapora._parameters.parameter_set import stored_in

SAMPLE = Path(__file__).parents[1] / "data/parameters_v1.json"
THIOETHERS = ["C" * a + "S" + "C" * b for a in range(1, 5) for b in range(a, a + 5)]
OTHERS = ["CCCCCCCC", "CCCCO", "c1ccccc1", "CCOC(C)=O", "CCCCCl"]


def steeper(structures, change=0.6):
    """Points on Moller's curves with B' raised, for each structure."""
    curves = predict(structures, "moller")
    tb, b, d, _ = parameters_of(curves).T
    index = np.repeat(np.arange(len(tb)), 6)
    t = tb[index] * np.tile(np.linspace(0.6, 1.1, 6), len(tb))
    p = vapora.Curves.from_coefficients("moller", tb=tb, B=b + change, D=d).pressure(t, index=index)
    return np.array(structures)[index], t, p, tb[index]


@pytest.fixture(scope="module")
def mine():
    structures, t, p, tb = steeper(THIOETHERS)
    return refit(structures, t, p, tb=tb, label="thioethers")


def test_twenty_compounds_improve_their_family_and_spoil_nothing_else(mine):
    assert mine.validation["after"]["log_error"] < mine.validation["before"]["log_error"] / 4
    tb = predict(OTHERS, "moller").tb
    before, after = (
        predict(OTHERS, "moller", tb, parameters=p).pressure(0.7 * tb, index=range(5))
        for p in (None, mine)
    )
    assert after == approx(before, rel=0.05)


def test_each_value_has_its_standard_error_and_its_compounds(mine):
    values = {(p.table, p.id, p.column): p for p in mine.parameters}
    sulfur, unused = values["moller", "100", "B"], values["moller", "119", "B"]
    assert sulfur.compounds == 20
    assert 0 < sulfur.standard_error < 0.1
    assert (unused.value, unused.standard_error) == (1.30968, None)
    assert mine.data.items() >= {"label": "thioethers", "compounds": 20, "points": 120}.items()


def test_wild_points_and_a_crowd_of_points_on_one_compound_change_little(mine):
    structures, t, p, tb = steeper(THIOETHERS)
    p[::17] *= 7.5
    crowd = np.append(np.arange(len(t)), np.tile(np.arange(6), 200))
    p[:6] *= np.exp(-0.3 * np.log(t[:6] / tb[:6]))
    spoilt = refit(structures[crowd], t[crowd], p[crowd], tb=tb[crowd], folds=0)
    assert vapora.vapor_pressure("CCSCCC", 280.0, parameters=spoilt, tb=391) == approx(
        vapora.vapor_pressure("CCSCCC", 280.0, parameters=mine, tb=391), rel=0.03
    )


@pytest.mark.parametrize("method", ["moller", "nannoolal", "tu", "simpol", "unifac"])
@pytest.mark.heavy
def test_every_method_learns_a_known_offset_without_boiling_points(method):
    structures = np.repeat(
        ["C" * n for n in range(6, 15)] + ["CC(C)" + "C" * n for n in range(3, 10)], 5
    )
    t = np.tile(np.linspace(300, 390, 5), 16)
    p = 1.5 * predict(structures, method).pressure(t, index=np.arange(80))
    scores = refit(structures, t, p, method).validation
    assert scores["before"]["log_error"] == approx(np.log10(1.5))
    assert scores["after"]["log_error"] < 0.7 * scores["before"]["log_error"]


def test_a_group_of_ones_own_is_fitted_and_stored(tmp_path):
    azides = ["C" * n + "N=[N+]=[N-]" for n in range(3, 9)]
    stand_ins, t, p, tb = steeper([s.replace("N=[N+]=[N-]", "N=C=S") for s in azides], 0)
    with pytest.raises(ValueError, match="no group for"):
        refit(np.repeat(azides, 6), t, p, tb=tb)
    refit(np.repeat(azides, 6), t, p, tb=tb, groups=[Group("azide", "[NX2]=[N+]=[N-]")]).save(
        tmp_path / "azide.json"
    )
    parameters = load_parameters(tmp_path / "azide.json")
    assert next(
        v.value for v in parameters.parameters if v.id == "azide" and v.column == "B"
    ) == approx(0.06394, abs=0.01)
    assert predict(azides[0], parameters=parameters).tb == approx(
        predict(stand_ins[0], "moller").tb, abs=1
    )


def test_unusable_points_are_counted_and_named():
    structures, t, p, tb = steeper(THIOETHERS)
    structures[0], p[1] = "[Na+]", -1
    with pytest.warns(VaporaWarning, match="2 of 120 points .* position 0: no method covers"):
        assert refit(structures, t, p, tb=tb, folds=0).data["points"] == 118


def test_spellings_of_one_compound_are_one_compound():
    assert (
        refit(
            ["CCO", "OCC", "C(O)C", "CCCO"], [300, 310, 320, 330], [9e3, 15e3, 25e3, 17e3], folds=0
        ).data["compounds"]
        == 2
    )


def test_a_parameter_set_survives_a_file_and_a_pickle(mine, tmp_path):
    mine.save(tmp_path / "mine.json")
    for copy in (load_parameters(tmp_path / "mine.json"), pickle.loads(pickle.dumps(mine))):
        assert (copy.parameters, copy.validation, copy.data) == (
            mine.parameters,
            mine.validation,
            mine.data,
        )
    with pytest.raises(ValueError, match="cannot use a parameter set of moller"):
        predict("CC", "tu", parameters=mine)


def test_a_parameter_set_stored_in_format_1_still_opens():
    parameters = load_parameters(SAMPLE)
    assert parameters.method == "moller"
    assert vapora.vapor_pressure("OCCS", 364.6, parameters=parameters, tb=422.97) == approx(
        12_680, rel=0.02
    )
    assert predict("CCCCN=[N+]=[N-]", parameters=parameters).ok


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda d: d.update(version=99), "upgrade vapora"),
        (lambda d: d.update(method="moler"), "no method"),
        (lambda d: d["constants"].pop("c_base"), "c_base is missing"),
        (lambda d: d["tables"]["moller"]["rows"][3].update(pattern="[C"), "row 6: bad pattern"),
        (
            lambda d: d["tables"]["moller"]["rows"][3].update(values={"B": "x"}),
            r"rows\[3\].values.B",
        ),
        (lambda d: d["tables"]["moller"]["rows"][3].update(values={"B": float("nan")}), "NaN"),
        (lambda d: d.update(padding=" " * 21_000_000), "limit of 20 MB"),
    ],
)
def test_a_damaged_parameter_file_is_named_with_the_place(tmp_path, change, message):
    document = json.loads(SAMPLE.read_text())
    change(document)
    (tmp_path / "bad.json").write_text(json.dumps(document))
    with pytest.raises(ValueError, match=f"bad.json: .*{message}"):
        load_parameters(tmp_path / "bad.json")


@pytest.mark.parametrize(
    ("method", "with_tb", "answered", "median", "log"),
    [("moller", True, 0.93, 0.065, 0.060), ("unifac", False, 0.9, 0.15, 0.1)],
)
@pytest.mark.heavy
def test_the_shipped_refits_are_what_training_gives_and_hold_on_compounds_left_out(
    data, measurements, method, with_tb, answered, median, log
):
    from training import refits

    subject = having(measurements, "tb") if with_tb else refits.subjects(method, measurements)
    with np.errstate(all="ignore"):
        by_fold = refits.fit_folds(method, data, measurements)
        _, held_out = refits.held_out(method, by_fold, subject, with_tb)
    result = score(subject, held_out)
    assert result.answered >= answered
    assert result.median_error <= median
    assert result.log_error <= log

    with np.errstate(all="ignore"):
        parameters = stored_in(refits.fit_all(method, data, measurements)).numbers
        fresh = ratios_of(subject, refits.curves_of(method, parameters, subject, with_tb))
    shipped = quietly(
        predict,
        subject.structures,
        method,
        subject.constants["tb"] if with_tb else None,
        parameters="refit",
    )
    assert ratios_of(subject, shipped) == approx(fresh, rel=1e-3, nan_ok=True)
