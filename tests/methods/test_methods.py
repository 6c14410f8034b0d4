"""The other methods, against their papers' examples and independent implementations."""

import chemicals
import numpy as np
import pytest
import thermo
from pytest import approx
from scipy.optimize import brentq

import vapora
from reference import parameters_of
from vapora import Curves, StructureError, explain, predict, qspr, vapor_pressure

ALL = ["auto", *(method.name for method in vapora.methods())]


def log_atm(smiles, t, method, **keywords):
    return np.log10(vapor_pressure(smiles, t, method=method, **keywords) / 101_325)


def counts(smiles, method):
    return {term.id: term.count for term in explain(smiles, method).groups}


@pytest.mark.parametrize(
    ("smiles", "t", "kpa", "tolerance"),
    [
        ("C=CC(C)=C", 293.15, 65.59, 1e-3),
        ("CC(C)c1ccccc1C(C)C", 387.15, 5.419, 3e-3),  # With xi1 rounded to 0.078.
        ("CC(C)CC(C)O", 279.45, 0.0942, 1e-2),
    ],
)
def test_tu_matches_his_examples(smiles, t, kpa, tolerance):
    assert vapor_pressure(smiles, t, method="tu") == approx(1000 * kpa, rel=tolerance)


@pytest.mark.parametrize(
    ("smiles", "tb"),
    [
        ("C[C@@H]1CCCC[C@@H]1C", 402.9),
        ("C[C@@H]1CCCC[C@H]1C", 396.6),
        ("C[C@@H]1CCC[C@H](C)C1", 397.55),
    ],
)
def test_tu_tells_the_dimethylcyclohexanes_apart(smiles, tb):
    assert predict(smiles, "tu").tb == approx(tb, abs=4)


@pytest.mark.parametrize(
    ("method", "smiles", "expected"),
    [
        ("simpol-2007", "C1=CCCCC1", -0.99),
        ("simpol-2007", "OC(=O)CCCCC(=O)O", -8.02),
        ("simpol", "C1=CCCCC1", -0.95),
    ],
)
def test_simpol_matches_the_papers(method, smiles, expected):
    assert log_atm(smiles, 293.15, method) == approx(expected, abs=0.006)


@pytest.mark.parametrize(
    ("smiles", "expected"),
    [
        ("CCC(=O)N(C)CC", {"1": 6, "2": 3, "24": 1}),
        ("c1ccc2cc3ccccc3cc2c1", {"3": 3}),
        ("O=C1CCCC=C1", {"4": 1, "5": 1, "6": 1, "9": 1}),
        ("COC(=O)C[N+](=O)[O-]", {"16": 1, "30": 1}),
        ("Oc1cccc([N+](=O)[O-])c1", {"3": 1, "16": 1, "29": 1}),
        ("CN(C)Cc1ccccc1", {"20": 1}),
    ],
)
def test_simpol_counts_as_its_footnotes_say(smiles, expected):
    assert counts(smiles, "simpol").items() >= expected.items()


def test_simpol_gives_the_papers_enthalpy():
    b1, b3, b4 = -426.938 - 6 * 411.248, 4.42057e-3 - 6 * 2.48607e-3, 0.292846 + 6 * 0.140312
    assert predict("CCCCCC", "simpol").enthalpy(300.0) == approx(
        -np.log(10) * 8.314462618 * (b1 - b3 * 300**2 - b4 * 300)
    )


@pytest.mark.parametrize(
    ("smiles", "expected"),
    [
        ("CC(C)(C)C", 0.2127),
        ("CO[N+](=O)[O-]", -0.6114),
        ("CC(=O)OO[N+](=O)[O-]", -1.3561),
        ("COO", -1.0717),
        ("CC(=O)OO", -1.4258),
        ("OCCO", -3.6148),
        ("CC(O)C(O)C", -3.3489),
        ("CCOCCO", -2.3602),
        ("CC(=O)CO", -2.1556),
        ("CC(=O)C1CC(CC=O)C1(C)C", -4.5172),
        ("CC(=O)C1CC(CC(=O)O)C1(C)C", -6.8198),
        ("OC(=O)CCC(=O)O", -7.5026),
        ("OC(=O)C(O)C(O)C(=O)O", -7.4042),
        ("CC(C)(C(=O)O)C(C(=O)O)CC(=O)O", -11.5184),
    ],
)
def test_evaporation_matches_another_implementation(smiles, expected):
    assert log_atm(smiles, 298.15, "evaporation") == approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    ("method", "smiles", "message"),
    [
        ("simpol", "CCSCC", r"SIMPOL has no group for atom 2 \(S\)"),
        ("simpol", "c1ccncc1", r"atom 3 \(N\)"),
        ("evaporation", "CCSCC", "EVAPORATION has no group"),
        ("evaporation", "c1ccccc1", "EVAPORATION has no group"),
        ("tu", "OCCO", "Tu's method covers compounds with one functional group"),
        ("tu", "C" * 20 + "OCC", "up to 10 carbons"),
        ("unifac", "c1ccccc1", 'parameters="refit"'),
        ("trc-qspr", "CCCCCCCO", "trc-qspr needs two references"),
        ("riedel", "CC(N)=O", "give tc, pc"),
        ("nannoolal", "NCC(=O)O", "amino acids"),
        ("myrdal-yalkowsky", "Cl[Si](Cl)(Cl)Cl", "organic"),
    ],
)
def test_a_compound_outside_the_scope_is_refused_by_name(method, smiles, message):
    with pytest.raises(StructureError, match=message):
        predict(smiles, method)


@pytest.mark.parametrize(
    ("smiles", "t", "tb", "expected"),
    [
        ("CCc1cc(O)cc(CC)c1", 388, 521, -1.958),
        ("Oc1cccc(O)c1", 425, 549, -1.761),
        ("C" * 28, 408, 705, -5.009),
    ],
)
def test_myrdal_yalkowsky_matches_the_paper(smiles, t, tb, expected):
    assert log_atm(smiles, t, "myrdal-yalkowsky", tb=tb) == approx(expected, abs=1e-3)


def test_myrdal_yalkowsky_adds_its_melting_term():
    liquid, solid = (
        log_atm("c1ccc2ccccc2c1", 298.0, "myrdal-yalkowsky", tb=491, **k)
        for k in ({}, {"tm": 353.4, "sigma": 4})
    )
    assert solid - liquid == approx(-(56.5 - 19.2 * np.log10(4)) * 55.4 / (19.1 * 298))


def test_grain_matches_mpbpwin_for_anisole():
    assert vapor_pressure(
        "COc1ccccc1", [298.15, 253.15], method="grain-watson", tb=426.85
    ) / 133.322 == approx([3.08, 0.0868], rel=2e-3)


def test_the_watson_form_is_equation_2_38():
    x = 300 / 353.3
    expected = (
        (8.75 + 1.987 * np.log(353.3))
        / (0.97 * 1.987)
        * (1 - (3 - 2 * x) ** 0.19 / x - 0.38 * (3 - 2 * x) ** -0.81 * np.log(x))
    )
    assert vapor_pressure(
        "c1ccccc1", 300.0, method="grain-watson", form="watson", tb=353.3, kf=1
    ) == approx(101_325 * np.exp(expected))


def test_riedel_matches_appendix_c_as_corrected():
    curve = predict("c1ccccc1", "riedel", tb=353.3, tc=562.1, pc=4_894_000)
    assert parameters_of(curve)[0, :4] == approx([9.04, -9.30, -4.01, 0.258], abs=0.015)
    assert curve.pressure([353.3, 562.1]) == approx([101_325, 4_894_000])


@pytest.mark.parametrize(
    ("method", "reference"),
    [("lee-kesler", chemicals.Lee_Kesler), ("ambrose-walton", chemicals.Ambrose_Walton)],
)
def test_corresponding_states_match_chemicals(method, reference):
    t = np.linspace(250, 617, 12)
    expected = [reference(x, 617.15, 36.09e5, 0.304) for x in t]
    assert vapor_pressure(
        "CCc1ccccc1", t, method=method, tc=617.15, pc=36.09e5, omega=0.304
    ) == approx(expected, rel=1e-10)


@pytest.mark.parametrize(
    ("keywords", "equation", "theirs"),
    [
        ({"omega": 0.3}, thermo.SRK, {}),
        ({"omega": 0.3, "alpha": "twu"}, thermo.TWUSRK, {}),
        (
            {"alpha": "twu", "L": 0.3, "M": 0.85, "N": 2.0},
            thermo.SRKTranslatedConsistent,
            {"alpha_coeffs": (0.3, 0.85, 2.0), "c": 0.0},
        ),
    ],
)
def test_srk_matches_thermo(keywords, equation, theirs):
    t = np.array([150, 300, 450, 500, 507.5])
    expected = [
        equation(Tc=507.6, Pc=3.025e6, omega=0.3, T=300, P=1e5, **theirs).Psat(x, polish=True)
        for x in t
    ]
    assert vapor_pressure("CCCCCC", t, method="srk", tc=507.6, pc=3.025e6, **keywords) == approx(
        expected, rel=1e-8
    )


def test_mathias_copeman_is_soave_with_the_same_alpha():
    x = 1 - np.sqrt(400 / 507.6)
    omega = brentq(lambda w: 0.480 + 1.574 * w - 0.176 * w**2 - (0.95 - 0.3 * x + 0.7 * x**2), 0, 1)
    ours = vapor_pressure(
        "CCCCCC",
        400.0,
        method="srk",
        alpha="mathias-copeman",
        tc=507.6,
        pc=3.025e6,
        c1=0.95,
        c2=-0.3,
        c3=0.7,
    )
    assert ours == approx(
        thermo.SRK(Tc=507.6, Pc=3.025e6, omega=omega, T=400, P=1e5).Psat(400, polish=True), rel=1e-8
    )


def test_srk_is_smooth_up_to_the_critical_point():
    curve = predict("CCCCCC", "srk", tc=507.6, pc=3.025e6, omega=0.3)
    t = 507.6 * (1 - np.append(np.logspace(-3, -11, 60), 0))
    assert curve.pressure(t)[-1] == approx(3.025e6, rel=1e-12)
    assert (np.diff(curve.pressure(t)) > 0).all()
    assert curve.enthalpy(t) == approx(curve.enthalpy(507.6), rel=2e-3)


def test_unifac_matches_equation_1_with_thermos_residual_term_and_fugacity():
    t, tc, pc, omega = 450.0, 617.15, 36.09e5, 0.304
    sums = explain("CCc1ccccc1", "unifac", parameters="refit").totals
    gibbs = (sums["A1"] / t + sums["A2"] + sums["A3"] * t + sums["A4"] * np.log(t)) / (
        8.314462618 * t
    )
    groups = {1: 1, 9: 5, 12: 1}
    model = thermo.UNIFAC.from_subgroups(t, [1.0], [groups], version=0)
    residual = np.dot(np.ravel(model.vs), np.ravel(model.lnGammas_subgroups_pure()))
    phi = thermo.PR(Tc=tc, Pc=pc, omega=omega, T=t, P=1e5).phi_sat(t)
    ours = vapor_pressure(
        "CCc1ccccc1", t, method="unifac", parameters="refit", tc=tc, pc=pc, omega=omega
    )
    assert ours == approx(101_325 * np.exp(gibbs + residual) / phi, rel=1e-6)


def test_published_unifac_gives_decanes_boiling_point():
    assert predict("C" * 10, "unifac").tb == approx(447.3, abs=4)


def test_trc_qspr_matches_the_paper():
    assert parameters_of(predict("C" * 30, "trc-qspr"))[0, :4] == approx(
        [-13.29778, 5.54549, -12.865, -7.018]
    )
    pc, tc = parameters_of(predict(["C" * n for n in (10, 20, 30)], "trc-qspr"))[:, 4:].T
    assert tc == approx([618.67, 768.36, 836.79], abs=0.01)
    assert pc == approx([2.10e6, 1.151e6, 0.796e6], rel=1e-3)
    assert qspr.vea1(["C" * n for n in (7, 8, 20)]) == approx([2.514, 2.673, 4.118], abs=1e-3)


@pytest.mark.parametrize("equation", ["wagner", "riedel"])
@pytest.mark.parametrize("descriptor", ["carbon-number", "omega", "vea1"])
def test_trc_qspr_interpolates_dodecane(descriptor, equation):
    t = np.linspace(350, 650, 7)
    expected = [chemicals.Wagner(x, 658.65, 18.3e5, -9.08593, 2.77846, -5.1985, -4.176) for x in t]
    keywords = {"tc": 658.65, "pc": 18.3e5, **({"omega": 0.573} if descriptor == "omega" else {})}
    assert vapor_pressure(
        "C" * 12, t, method="trc-qspr", descriptor=descriptor, equation=equation, **keywords
    ) == approx(expected, rel=0.05)


@pytest.mark.parametrize("point", [{"tb": 777.0}, {"anchor": (580.0, 900.0)}])
def test_trc_qspr_keeps_its_slope_through_a_point_on_a_long_chain(point):
    curves, peer = (predict("C" * 36, method, **point) for method in ("trc-qspr", "moller"))
    t, p = point.get("anchor", (777.0, 101_325))
    assert curves.pressure(t) == approx(p)
    assert curves.pressure(500.0) == approx(peer.pressure(500.0), rel=0.5)


def test_trc_qspr_takes_the_references_of_another_series():
    coefficients = {
        "CCCCO": (-8.40615, 2.23010, -8.2486, -0.7110, 563.05, 44.24e5),
        "CCCCCCO": (-9.49034, 5.13288, -10.5817, -5.1540, 610.7, 34.7e5),
    }
    references = {
        s: Curves.from_coefficients(
            "wagner-2.5-5", **dict(zip(("A", "B", "C", "D", "tc", "pc"), k, strict=True))
        )
        for s, k in coefficients.items()
    }
    for descriptor in ("carbon-number", "vea1"):
        assert predict(
            "CCCCCO",
            "trc-qspr",
            references=references,
            descriptor=descriptor,
            tc=588.15,
            pc=39.09e5,
        ).tb == approx(411.15, abs=1.5)


def test_saturation_temperatures_follow_equation_2():
    references = predict(["C" * 10, "C" * 14], "nannoolal", tb=[447.3, 526.7])
    assert qspr.saturation_temperature(101_325, [12, 13], references, [10, 14]) == approx(
        [487.0, 506.85]
    )


def test_the_two_qspr_correlations_are_equations_2_61_and_2_62():
    assert qspr.liang([5.0], hydroxyl=1, carbonyl=2, amine=3, acid=1, nitro=1, nitrile=1) == approx(
        [1e3 * 10**-5.825]
    )
    assert qspr.paul(
        acceptors=2, molar_mass=200, solubility_parameter=20, molar_refractivity=60
    ) == approx(1e3 * 10**0.61)


@pytest.mark.parametrize("method", ALL)
def test_every_method_passes_through_an_anchor(method):
    curves = predict(
        ["C" * 10, "C" * 11, "C" * 12],
        method,
        anchor=([330.0, np.nan, 420.0], [1_300.0, np.nan, 15_000.0]),
    )
    assert curves.pressure([330.0, 420.0], index=[0, 2]) == approx([1_300, 15_000], rel=1e-9)
    assert curves[1].pressure(350.0) == vapor_pressure("C" * 11, 350.0, method=method)
    assert curves[0].pressure(curves.tb[0]) == approx(101_325, rel=1e-9)


@pytest.mark.parametrize(
    "method", ["auto", *(method.name for method in vapora.methods() if "tb" in method.inputs)]
)
def test_every_method_passes_through_a_boiling_point(method):
    assert vapor_pressure("C" * 10, 447.3, method=method, tb=447.3) == approx(101_325, rel=1e-10)


def test_a_measurement_is_met_even_when_all_critical_constants_are_given():
    curve = predict("CCCCCC", "lee-kesler", tb=341.9, tc=507.6, pc=3.025e6, omega=0.31)
    assert curve.pressure([341.9, 507.6]) == approx([101_325, 3.025e6], rel=1e-4)


def test_outside_the_validated_range_a_value_is_answered_and_marked():
    curve = predict("CCCCCCO", "moller", tb=430.0)
    assert curve.pressure(640.0) > 0
    assert curve.status([640, 400, -1])[0].tolist() == ["caution", "ok", "failed"]
