"""vapora's own output read back, and vapora inside other programs."""

import os
import subprocess
import sys
import textwrap
import tracemalloc

import numpy as np
import pandas as pd
import polars as pl
import pytest
from pytest import approx
from rdkit import Chem

import vapora
from reference import quietly

BENZENE = "smiles,T/K,p/Pa\n" + "".join(
    f"c1ccccc1,{t},{p}\n"
    for t, p in (
        (280.75, 5333),
        (299.25, 13332),
        (315.35, 26664),
        (333.75, 53329),
        (353.25, 101325),
    )
)


def python(code):
    return subprocess.run(
        [sys.executable, "-c", textwrap.dedent(code)], capture_output=True, text=True, timeout=120
    )


def test_an_estimated_boiling_point_is_never_read_back_as_measured(cli):
    text = "smiles,tb_K\nCCCCOC(=O)C(C)COC,\nCCCCOC(=O)C(C)CO,480\n"
    for source in (text, "smiles\nCCCCOC(=O)C(C)COC\n"):
        direct = cli("predict", "-", "-m", "gnn", "-T", "300", stdin=source).rows
        for _ in range(3):
            source = cli("predict", "-", "-m", "moller", "-T", "300", stdin=source).stdout
            again = cli("predict", "-", "-m", "gnn", "-T", "300", stdin=source).rows
            assert [row["tb_K"] for row in again] == [row["tb_K"] for row in direct]


@pytest.mark.parametrize(
    "flags",
    [
        (),
        ("--base", "10", "--pressure-unit", "mmHg", "--temperature-unit", "C"),
        ("-e", "wagner-3-6", "--fix", "tc=562", "--fix", "pc=4.9e6"),
    ],
)
def test_a_table_of_fits_gives_its_own_curves(cli, flags):
    doubled = BENZENE.replace("c1ccccc1", "CCCCCCCCCC")  # No estimate of decane is near these.
    fits = cli("fit", "-", *flags, stdin=doubled).stdout
    inside, outside = cli("predict", "-", "-T", "315.35", "-T", "400", stdin=fits).rows
    assert float(inside["pressure_Pa"]) == approx(26_664, rel=0.01)
    assert "validated range (to 353 K)" in outside["reason"]
    assert (
        float(cli("predict", "-", "-m", "auto", "-T", "315.35", stdin=fits).rows[0]["pressure_Pa"])
        < 1000
    )


def test_at_a_pressure_the_interval_is_one_of_temperatures(cli):
    row = cli("predict", "CCCCOC(=O)C(C)COC", "-P", "1000", "--extra", "interval").rows[0]
    low, high = float(row["temperature_low_K"]), float(row["temperature_high_K"])
    below, above = vapora.predict("CCCCOC(=O)C(C)COC").interval([low, high])
    assert [above[0], below[1]] == approx([1000, 1000], rel=1e-3)


def test_a_frame_keeps_the_structures_and_the_index():
    given = pd.Series(["CCO", Chem.MolFromSmiles("CCC"), "water"], index=["a", "b", "c"])
    frame = vapora.predict(given)[1:].to_frame([300, 310], library="pandas")
    assert frame["smiles"].to_dict() == {"b": "CCC", "c": "water"}
    assert frame.index.tolist() == ["b", "b", "c", "c"]


def test_a_converted_curve_adds_its_error_and_keeps_the_validated_range():
    water = vapora.predict("water")
    rough = vapora.convert(water, "dalton", 280, 400)
    low, high = rough.curves.interval([280, 340, 400])
    assert np.all(
        (low < water.pressure([280, 340, 400])) & (water.pressure([280, 340, 400]) < high)
    )
    wide = vapora.convert(vapora.predict("CCO", "moller", tb=351.4), "antoine", 300, 560).curves
    assert wide.status(550.0) == ("caution", "above the validated range (to 492 K)")


def test_a_forked_child_is_told_at_once_that_it_cannot_use_polars():
    result = python("""
        import os, vapora
        vapora.predict(["CCO"]).to_frame(300)
        if os.fork() == 0:
            print(round(vapora.predict("CCO").tb), flush=True)
            vapora.predict(["CCO"]).to_frame(300)
        os.wait()
    """)
    assert result.stdout == "352\n"
    assert 'get_context("spawn")' in result.stderr


@pytest.mark.heavy
def test_python_exits_cleanly_while_a_daemon_thread_is_in_the_core():
    result = python("""
        import threading, time, vapora
        def work(structures):
            while True:
                vapora.predict(structures, "moller")
        work_for = (["CCCCO"] * 100, ["CCCCO"] * 100_000)
        for structures in work_for:
            threading.Thread(target=work, args=(structures,), daemon=True).start()
        time.sleep(1)
    """)
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.heavy
def test_ctrl_c_stops_one_huge_fit():
    """A timer's signals would be seen only once, after the fit, if the core never looked."""
    result = python("""
        import signal, numpy as np, vapora
        from vapora import _core
        from vapora._base.measurements import Measurements
        from vapora._fitting.curve_fit import solve_points
        t = np.linspace(300, 400, 1_000_000)
        looks = []
        def solve(**arguments):
            signal.signal(signal.SIGALRM, lambda *_: looks.append(1))
            signal.setitimer(signal.ITIMER_REAL, 0.001, 0.001)
            found = _core.fit_curves(**arguments)
            signal.setitimer(signal.ITIMER_REAL, 0)
            return found
        points = Measurements.of(t, np.exp(20 - 3000 / t), None)
        solve_points(points, "cox-series", {}, {}, None, True, 1, solve)
        print(len(looks))
    """)
    assert int(result.stdout) > 3, result.stderr


@pytest.mark.parametrize("value", [1e308, 1e-320, np.inf, -1.0, 0.0])
def test_numpy_never_warns(value):
    curves = [
        vapora.predict(["CCO", "CCCCOCCCOC"], phase="stable"),
        quietly(
            vapora.Curves.from_coefficients,
            "antoine",
            A=[value],
            B=[3000],
            C=[value],
            molar_mass=[50],
        ),
    ]
    for each in curves:
        for name in (
            "pressure",
            "temperature",
            "enthalpy",
            "status",
            "phase",
            "derivative",
            "to_frame",
            "saturation_concentration",
        ):
            quietly(getattr(each, name), [value, 300.0])
        quietly(each.enthalpy, 300.0, dz=value)
    quietly(curves[0].interval, value)
    quietly(
        quietly(vapora.fit, [300, 310, value, 330], [1, value, 3, 4]).coefficients,
        10,
        "mmHg",
        "degF",
    )
    assert quietly(vapora.predict, ["CCO"], tb=value).status(300.0)[0][0] != "ok"


def test_status_and_interval_need_little_memory_beside_their_results():
    curves, t = vapora.predict(["CCCCOCCCOC"] * 1000), np.linspace(250, 500, 2000)
    peaks = {}
    for name in ("pressure", "status", "interval"):
        tracemalloc.start()
        getattr(curves, name)(t)
        peaks[name] = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert max(peaks.values()) < 3 * peaks["pressure"]


def test_a_cluster_sees_a_change_that_keeps_size_and_time(cli, tmp_path):
    path = tmp_path / "in.csv"
    for smiles in ("CCO", "CCN"):
        path.write_text(f"smiles\n{smiles}\n")
        os.utime(path, (1e9, 1e9))
        cli("predict", "in.csv", "--workers", "1", "-o", "out")
        assert pl.read_parquet(tmp_path / "out")["smiles"].to_list() == [smiles]


def test_dask_gives_typed_columns_and_computes_nothing_on_made_up_rows(monkeypatch):
    import dask.dataframe

    import vapora.dask
    from vapora._jobs.predict.prediction import Prediction

    seen, run = [], Prediction.run
    monkeypatch.setattr(
        Prediction,
        "run",
        lambda job, structures, *rest: seen.extend(structures.batch) or run(job, structures, *rest),
    )
    frame = dask.dataframe.from_dict(
        {"smiles": ["CCO", "CCN"], "tb_K": [351.4, None]}, npartitions=2
    )
    lazy = vapora.dask.predict(frame, 300)
    result = lazy[lazy["status"] == "ok"].compute(scheduler="synchronous")
    assert sorted(seen) == ["CCN", "CCO"]
    assert object not in list(result.dtypes)
    assert result.dtypes.to_dict() == lazy.dtypes.to_dict()


@pytest.mark.heavy
def test_the_quick_paths_agree_with_the_plain_ones(screening, cli):
    structures = screening[::500]
    for t in (150.0, 298.15, 600.0, 800.0):
        curves = quietly(vapora.predict, structures)
        plain = quietly(curves.pressure, t)[curves.ok]
        quick = [
            quietly(vapora.vapor_pressure, s, t)
            for s, ok in zip(structures, curves.ok, strict=True)
            if ok
        ]
        np.testing.assert_array_equal(quick, plain)

    arguments = ["predict", "CCO", "toluene", "C1CC", "-T", "25C", "-m", "auto", "-m", "moller"]
    short = subprocess.run(
        [sys.executable, "-m", "vapora", *arguments], capture_output=True, text=True
    )
    tables = (short.stdout, cli(*arguments, "-o", "-").stdout)
    first, second = (pl.read_csv(text.encode()) for text in tables)
    assert first.equals(second)


@pytest.mark.heavy
def test_a_mol_gives_what_rdkits_own_reading_of_it_gives(screening, monkeypatch):
    from rdkit import rdBase

    with rdBase.BlockLogs():
        mols = list(filter(None, map(Chem.MolFromSmiles, screening[::150])))
    mols = [Chem.RenumberAtoms(m, list(range(m.GetNumAtoms()))[::-1]) for m in mols]
    mols += [Chem.AddHs(mol) for mol in mols[::5]]
    quick = quietly(vapora.predict, mols, "moller")
    monkeypatch.setattr("vapora._chem.mols.as_texts", lambda batch: batch)
    plain = quietly(vapora.predict, mols, "moller")
    np.testing.assert_array_equal(quick.tb, plain.tb)
    # Of an atom such as lead, RDKit first notices that it is a radical.
    same = np.array(["radical" not in reason for reason in plain.reason])
    assert quick.reason[same].tolist() == plain.reason[same].tolist()
