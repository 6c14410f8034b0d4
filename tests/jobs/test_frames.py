"""Columns in, and frames out."""

import sys

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from pytest import approx
from rdkit import Chem

import vapora
from reference import AWKWARD, quietly


def test_a_frame_keeps_the_structures_and_the_index():
    given = pd.Series(["CCO", Chem.MolFromSmiles("CCC"), "water"], index=["a", "b", "c"])
    frame = vapora.predict(given)[1:].to_frame([300, 310], library="pandas")
    assert frame["smiles"].to_dict() == {"b": "CCC", "c": "water"}
    assert frame.index.tolist() == ["b", "b", "c", "c"]


def test_at_a_pressure_the_interval_is_one_of_temperatures(cli):
    row = cli("predict", "CCCCOC(=O)C(C)COC", "-P", "1000", "--extra", "interval").rows[0]
    low, high = float(row["temperature_low_K"]), float(row["temperature_high_K"])
    below, above = vapora.predict("CCCCOC(=O)C(C)COC").interval([low, high])
    assert [above[0], below[1]] == approx([1000, 1000], rel=1e-3)


COLUMNS = {
    "polars": pl.Series,
    "polars, in chunks": lambda s: pl.concat([pl.Series(s[:2]), pl.Series(s[2:])], rechunk=False),
    "polars, categorical": lambda s: pl.Series(s, dtype=pl.Categorical),
    "pandas": pd.Series,
    "pandas, on Arrow": lambda s: pd.Series(s, dtype="string[pyarrow]"),
    "Arrow": pa.array,
    "Arrow, sliced": lambda s: pa.chunked_array([["C", *s]], pa.large_string())[1:],
}


@pytest.mark.parametrize("make", COLUMNS.values(), ids=COLUMNS)
def test_a_column_gives_what_a_list_gives(make):
    structures = ["CCO", None, "toluene", "", "[Na+].[Cl-]", "C1CC", "C1.C1", "α-pinene", *AWKWARD]
    found, expected = (quietly(vapora.predict, s) for s in (make(structures), structures))
    np.testing.assert_array_equal(found.tb, expected.tb)
    np.testing.assert_array_equal(found.status(300.0), expected.status(300.0))


def test_a_column_makes_no_object_for_each_row():
    def blocks_held(column):
        before = sys.getallocatedblocks()
        curves = vapora.predict(column, "moller")
        assert curves.ok.all()
        return sys.getallocatedblocks() - before

    column = pl.Series(["C" * (2 + n % 7) + "O" for n in range(50_000)])
    blocks_held(column[:10])
    assert blocks_held(column) < 500
