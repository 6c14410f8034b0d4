"""Nothing is lost, and nothing crashes."""

import csv

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rdkit import Chem

import vapora
from reference import quietly, run_python
from vapora import StructureError, VaporaWarning, predict, vapor_pressure

METHODS = ["auto", *(method.name for method in vapora.methods())]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("structure", "reason"),
    [
        ("[K+].[O-]C=O", "a salt"),
        ("CC[NH3+]", r"an ion \(atom 2 has charge \+1\)"),
        ("[NH3+]CC([O-])=O", "a zwitterion"),
        ("CO.O", "more than one molecule"),
        ("C[CH2]", r"a radical \(atom 1"),
        ("[c]1ccccc1", "a radical"),
        (" ", "empty"),
        ("C2CCC", "ring 2 is never closed"),
        ("FC(F)(F)(F)F", r"atom 1 \(C\) has 5 bonds"),
        ("c1cccc1", "not a valid structure"),
        ("CCO ethanol", "a space at character 4"),
        ("C[C@TH1H](O)N x", "a space"),
        ("C*", "wildcard"),
        ("C[Hg]C", r"atom 1 \(Hg\)"),
        ("CCÖ", "character 3"),
        ("InChI=1S/junk", "not a valid InChI"),
        (None, "missing"),
        (float("nan"), "missing"),
        (b"CCO", "not bytes"),
        (42, "not int"),
    ],
)
def test_what_is_not_one_neutral_molecule_is_refused_with_the_cause(structure, reason, method):
    with pytest.raises(StructureError, match=reason):
        predict(structure, method)


@pytest.mark.parametrize("method", ["auto", "moller"])
def test_the_shared_cases_hold(data, method):
    with (data.parent / "cases/structures.tsv").open() as lines:
        cases = list(csv.DictReader(lines, delimiter="\t"))
    pressures = quietly(vapor_pressure, [case["input"] for case in cases], 350.0, method=method)
    for case, pressure in zip(cases, pressures, strict=True):
        if case["expected"].startswith("same as"):
            assert pressure == vapor_pressure(case["expected"].split()[-1], 350.0, method=method), (
                case
            )
        else:
            assert np.isnan(pressure) == (case["expected"] == "refused"), case


@pytest.mark.parametrize(
    ("spelling", "usual"),
    [
        ("CN(=O)=O", "C[N+](=O)[O-]"),
        ("CC[S+]([O-])C", "CCS(C)=O"),
        ("C[S+2]([O-])([O-])C", "CS(C)(=O)=O"),
        ("C[N-][N+]#N", "CN=[N+]=[N-]"),
        ("O=n1ccccc1", "[O-][n+]1ccccc1"),
        ("[2H]OC", "OC"),
        ("C1.C1O", "CCO"),
        (Chem.AddHs(Chem.MolFromSmiles("OCC=O")), "OCC=O"),
        *(
            (Chem.MolToInchi(Chem.MolFromSmiles(s)), s)
            for s in ("CNC(C)=O", "NC(N)=O", "O=c1cccc[nH]1", "CC(=O)O", "CC=NO")
        ),
    ],
)
def test_other_spellings_give_the_same_pressure(spelling, usual):
    assert vapor_pressure(spelling, 350.0) == vapor_pressure(usual, 350.0)


@pytest.mark.parametrize(
    "column",
    [
        list,
        iter,
        np.array,
        pd.Series,
        pl.Series,
        pa.array,
        lambda x: pa.chunked_array([x]),
        lambda x: pd.Series(x, [9, 8, 7, 6], "string"),
    ],
)
def test_a_batch_keeps_its_rows_and_warns_once(column):
    with pytest.warns(VaporaWarning, match="2 of 4 .* position 1") as caught:
        curves = predict(column(["CCO", None, "[Na+]", "CC"]))
    assert len(caught) == 1
    assert caught[0].filename == __file__
    assert curves.ok.tolist() == [True, False, False, True]
    assert [bool(reason) for reason in curves.reason] == [False, True, True, False]
    np.testing.assert_array_equal(
        curves.pressure(300.0),
        [vapor_pressure("CCO", 300.0), np.nan, np.nan, vapor_pressure("CC", 300.0)],
    )


@pytest.mark.parametrize("method", METHODS)
def test_an_empty_batch_has_no_results(method):
    assert predict([], method).pressure([300, 310]).shape == (0, 2)


@given(st.lists(st.text() | st.text("CcNnOo[]()=#123%+-@H.\ud800\0"), max_size=5))
def test_no_text_crashes_the_core(texts):
    curves = quietly(predict, texts, "moller")
    assert [reason == "" for reason in curves.reason] == curves.ok.tolist()


def test_an_impossible_input_fails_its_own_row_only():
    curves = quietly(predict, ["CCO"] * 4, "moller", tb=[351.4, -78.0, np.inf, None])
    assert curves.ok.tolist() == [True, False, False, True]
    assert "tb must be" in curves.reason[1]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"method": "moler"}, "choose from auto, bank, moller"),
        ({"method": "simpol", "tb": 350}, "simpol cannot use tb.*anchor"),
        ({"method": "moller", "tc": 500}, "moller cannot use tc; it takes tb"),
        ({"method": "riedel", "omega": 0.3}, "riedel cannot use omega"),
        ({"method": "srk", "alpha": "mathias-copeman"}, "srk .* needs c1"),
        ({"method": "srk", "c1": 1}, "only with alpha='mathias-copeman'"),
        ({"method": "riedel", "parameters": "refit"}, "riedel has no"),
        ({"tb": [350, 360]}, "give one number, or 1"),
        ({"anchor": 300}, "a pair"),
        ({"anchor": (300, 8e3), "tb": 351}, "not both"),
        ({"threads": 0}, "at least 1"),
        ({"method": "lee-kesler", "tb": 520, "tc": 514}, "below the critical"),
    ],
)
def test_a_wrong_keyword_is_named(keywords, message):
    with pytest.raises(ValueError, match=message):
        predict("CCO", **keywords)


def test_structures_past_the_limits_are_refused_quickly_in_little_memory():
    reasons = run_python(
        """
        import os, resource, warnings
        from rdkit import Chem
        import vapora

        sheet = Chem.RWMol()  # A brick wall of 400 carbons.
        for i in range(400):
            sheet.AddAtom(Chem.Atom(6))
            if i % 20:
                sheet.AddBond(i - 1, i, Chem.BondType.SINGLE)
            if i >= 20 and (i + i // 20) % 2:
                sheet.AddBond(i - 20, i, Chem.BondType.SINGLE)
        sheet.UpdatePropertyCache()
        Chem.FastFindRings(sheet)
        fused = Chem.MolToSmiles(sheet, canonical=False)
        warnings.simplefilter("ignore")
        resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
        if "LD_PRELOAD" not in os.environ:  # A sanitiser reserves terabytes.
            resource.setrlimit(resource.RLIMIT_DATA, (1 << 30, 1 << 30))
        huge = ["C" * 10_000_000, "C(" * 200_000 + "C" + ")" * 200_000, fused, "c1ccc(cc1)" * 5_000,
                "C" * 1_001, "C(" * 1_001 + "C" + ")" * 1_001, "InChI=1S/" + "C" * 10_000_000,
                sheet, "[C@TH1H](F)(O)" + fused, Chem.MolFromSmiles("C" * 1_001)]
        print("\\n".join(vapora.predict(huge, threads=1).reason))
        """,
        OPENBLAS_NUM_THREADS="1",
    ).splitlines()
    assert [reason.startswith("too large: the limit is") for reason in reasons] == [True] * 10


@pytest.mark.parametrize(
    "smiles",
    ["C" * 1_000, "C=C" * 500, "c1ccc(cc1)" * 100 + "C", "C(=O)N" * 333, "C1" + "C" * 998 + "C1"],
    ids=range(5),
)
def test_structures_at_the_limits_are_read(smiles):
    assert "too large" not in quietly(predict, [smiles], "moller", tb=900).reason[0]
    assert predict(smiles).caution
