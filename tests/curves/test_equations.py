"""Each equation's kernels, against extended precision and `chemicals`."""

import json

import chemicals
import mpmath as mp
import numpy as np
import polars as pl
import pytest
from pytest import approx

import vapora
from equation_cases import CASES, coefficients, log_pressure
from reference import SAMPLES, quietly, run_python
from vapora import Curves, VaporaWarning, _core
from vapora._curves.equations import EQUATIONS

T = np.linspace(280, 555, 19)


def test_every_equation_has_a_case():
    assert set(CASES) == set(EQUATIONS)


@pytest.mark.parametrize("instruction_set", _core.instruction_sets())
def test_every_instruction_set_agrees_with_scalar_extended_precision(instruction_set):
    code = f"""
        import json, vapora
        results = {{"set": vapora._core.instruction_set()}}
        t = {T.tolist()}
        for name, k in { ({name: coefficients(name) for name in CASES})!r}.items():
            curve = vapora.Curves.from_coefficients(name, **k)
            p = curve.pressure(t)
            values = p, curve.pressure(t, index=0), curve.enthalpy(t), curve.temperature(p)
            results[name] = [array.tolist() for array in values]
        reference = json.load(open({str(SAMPLES / "network_reference.json")!r}))
        tc = vapora.predict(list(reference), "gnn").tc
        results["network"] = [tc.tolist(), [row["tc"] for row in reference.values()]]
        print(json.dumps(results))
    """
    results = json.loads(run_python(code, VAPORA_SIMD=instruction_set))
    assert results["set"] == instruction_set
    for name in CASES:
        grid, pairs, enthalpy, inverse = results[name]
        assert grid == pairs
        assert grid == approx([float(mp.exp(log_pressure(name, t))) for t in T], rel=1e-12), name
        slopes = [float(mp.diff(lambda x, name=name: log_pressure(name, x), t)) for t in T]
        assert enthalpy == approx(8.31446261815324 * T**2 * slopes, rel=1e-11), name
        assert inverse == approx(T, rel=1e-12), name
    assert results["network"][0] == approx(results["network"][1], rel=1e-4)


@pytest.mark.parametrize("instruction_set", _core.instruction_sets())
def test_the_kernels_exponential_and_logarithm_hold_over_the_whole_range(instruction_set):
    code = """
        import numpy as np, vapora
        a, t = np.linspace(-708, 709, 5001), np.geomspace(1e-306, 1e4, 5001)
        steps = vapora.Curves.from_coefficients("antoine", A=a, B=1e-20, C=0)
        line = vapora.Curves.from_coefficients("dippr101", A=0, B=0, C=1, D=0, E=0)
        print(np.abs(steps.pressure(300.0) / np.exp(a) - 1).max())
        print(np.abs(line.pressure(t) / t - 1).max())
    """
    exponential, both = map(float, run_python(code, VAPORA_SIMD=instruction_set).split())
    assert exponential < 1e-15
    assert both < 3e-13  # A unit in the last place of ln T is 1e-13 at the low end.


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("odd", [np.nan, np.inf, -np.inf, -300.0, 0.0, 1e-3, 2e4])
def test_one_odd_temperature_in_a_grid_leaves_the_others_alone(name, odd):
    curve = Curves.from_coefficients(name, **coefficients(name))
    for place in (0, 7, len(T)):
        t = np.insert(T, place, odd)
        grid = quietly(curve.pressure, t)
        np.testing.assert_array_equal(grid, quietly(curve.pressure, t, index=0))
        np.testing.assert_array_equal(np.delete(grid, place), curve.pressure(T))
        assert np.isnan(grid[place]) or odd == 1e-3


@pytest.mark.parametrize("name", CASES)
def test_the_inverse_answers_each_pressure_on_its_own_and_never_wrongly(name):
    curve = Curves.from_coefficients(name, **coefficients(name))
    known = curve.pressure(T)
    p = np.concatenate([known, np.geomspace(1e-320, 1e300, 250), [np.nan, np.inf, 0, -1]])
    order = np.random.default_rng(0).permutation(len(p))
    t = quietly(curve.temperature, p)
    np.testing.assert_array_equal(quietly(curve.temperature, p[order]), t[order])
    assert t[: len(T)] == approx(T, rel=1e-12)
    assert np.isnan(t[-4:]).all()
    answered = ~np.isnan(t) & (p > 1e-300)
    assert curve.pressure(t[answered]) == approx(p[answered], rel=1e-9, abs=0)


@pytest.mark.parametrize("method", [method.name for method in vapora.methods()])
def test_the_inverse_and_the_derivative_hold_for_every_method(method):
    curve, t = vapora.predict("C" * 9, method), np.linspace(260, 440, 10)
    assert curve.temperature(curve.pressure(t)) == approx(t, rel=1e-10)
    slope = np.log(curve.pressure(t + 1e-3) / curve.pressure(t - 1e-3)) / 2e-3
    assert curve.enthalpy(t, dz=1) == approx(8.314462618 * t**2 * slope, rel=1e-7)


@pytest.mark.heavy
def test_published_correlations_agree_with_chemicals_and_round_trip(data):
    references = {
        "antoine_ln": (
            "antoine",
            "e",
            "ABC",
            lambda t, r: chemicals.Antoine(t, r["A"], r["B"], r["C"], base=np.e),
        ),
        "antoine_log10": (
            "antoine",
            10,
            "ABC",
            lambda t, r: chemicals.Antoine(t, r["A"], r["B"], r["C"]),
        ),
        "dippr101": (
            "dippr101",
            "e",
            "ABCDE",
            lambda t, r: chemicals.EQ101(t, *(r[k] for k in "ABCDE")),
        ),
        "wagner_2.5_5": (
            "wagner-2.5-5",
            "e",
            [*"ABCD", "tc", "pc"],
            lambda t, r: chemicals.Wagner(t, r["tc"], r["pc"], *(r[k] for k in "ABCD")),
        ),
        "wagner_3_6": (
            "wagner-3-6",
            "e",
            [*"ABCD", "tc", "pc"],
            lambda t, r: chemicals.Wagner_original(t, r["tc"], r["pc"], *(r[k] for k in "ABCD")),
        ),
    }
    table = pl.read_csv(data / "curve_coefficients.csv", infer_schema_length=None).rename(
        {"Tc_K": "tc", "Pc_Pa": "pc"}
    )
    for key, (equation, base, names, reference) in references.items():
        rows = table.filter(pl.col("equation") == key, pl.col("flag").is_null())
        if "antoine" in key:  # Three have their pole within their stated range.
            rows = rows.filter(pl.col("Tmin_K") + pl.col("C") > 0)
        curves = Curves.from_coefficients(
            equation, base=base, **{name: rows[name] for name in names}
        )
        t, index = (0.4 * rows["Tmin_K"] + 0.6 * rows["Tmax_K"]).to_numpy(), np.arange(len(rows))
        pressures = curves.pressure(t, index=index)
        assert pressures == approx(
            [reference(x, row) for x, row in zip(t, rows.iter_rows(named=True), strict=True)],
            rel=1e-11,
        )
        assert curves.temperature(pressures, index=index) == approx(t, rel=1e-10)


def test_antoine_constants_in_a_handbooks_units():
    curve = Curves.from_coefficients(
        "antoine",
        A=8.07131,
        B=1730.63,
        C=233.426,
        base=10,
        pressure_unit="mmHg",
        temperature_unit="degC",
    )
    assert curve.pressure(333.15) == approx(10 ** (8.07131 - 1730.63 / 293.426) * 133.322368)


def test_a_logarithm_of_t_follows_the_base_and_the_unit():
    curve = Curves.from_coefficients(
        "extended-antoine",
        A=31.8,
        B=-4900,
        C=-8.4,
        D=2e-7,
        E=2,
        base=10,
        pressure_unit="psi",
        temperature_unit="R",
    )
    assert curve.pressure(300.0) == approx(
        6894.757293 * 10 ** (31.8 - 4900 / 540 - 8.4 * np.log10(540) + 2e-7 * 540**2)
    )


def test_chebyshev_coefficients_in_ambroses_units():
    curve = Curves.from_coefficients(
        "chebyshev",
        a0=2242.0,
        a1=880.0,
        a2=-4.0,
        t_min=270,
        t_max=560,
        base=10,
        pressure_unit="kPa",
    )
    assert curve.pressure(487.5) == approx(1000 * 10 ** ((1121 + 440 + 2) / 487.5))


@pytest.mark.parametrize(
    ("equation", "k", "t"),
    [
        ("antoine", coefficients("antoine"), [-5, 0, 30, 52.36, np.inf]),
        ("wagner-3-6", coefficients("wagner-3-6"), [562.17, 1e3]),
        ("moller", coefficients("moller"), [50, 1_500]),
        ("dippr101", {"A": 100, "B": -6_000, "C": -12}, [500.1, 900]),  # It turns at 500 K.
    ],
)
def test_where_an_equation_has_no_meaning_it_gives_nan_and_one_warning(equation, k, t):
    with pytest.warns(VaporaWarning, match=f"{len(t)} of {len(t) + 1} results are NaN") as caught:
        pressures = Curves.from_coefficients(equation, **k).pressure([400, *t])
    assert len(caught) == 1
    assert np.isnan(pressures).tolist() == [False] + [True] * len(t)


def test_the_inverse_ends_at_the_critical_point():
    curve = Curves.from_coefficients("wagner-3-6", **coefficients("wagner-3-6"))
    assert 562.16 - 1e-9 < curve.temperature(4.898e6) <= 562.16
    assert np.isnan(quietly(curve.temperature, [4.899e6, 0, -1, np.inf])).all()


@pytest.mark.parametrize(
    ("equation", "k", "message"),
    [
        ("antoin", {}, "choose from antoine"),
        ("antoine", {"A": 1, "B": 2}, "needs C"),
        ("antoine", {"A": 1, "B": 2, "C": 3, "D": 4}, "has no D"),
        ("antoine", {"A": 20, "B": -2000, "C": 0}, "no rising curve"),
        ("antoine", {"A": np.nan, "B": 2000, "C": 0}, "A is missing"),
        (
            "antoine",
            {"A": 20, "B": 2000, "C": 0, "pressure_unit": "stone"},
            "not a unit of pressure",
        ),
        ("dippr101", {"A": 20, "B": -2000, "temperature_unit": "C"}, "absolute temperature"),
    ],
)
def test_wrong_coefficients_are_named(equation, k, message):
    with pytest.raises(ValueError, match=message):
        Curves.from_coefficients(equation, **k)
