"""Shapes, arrays, storage, threads, and what follows from a curve."""

import multiprocessing
import pickle
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import vapora
from reference import AWKWARD, quietly, run_python
from vapora import Curves, predict

STRUCTURES = ["CCCCCC", "CCO", "c1ccccc1"]


@pytest.fixture(scope="module")
def curves():
    return predict(STRUCTURES, "moller", tb=[341.9, 351.4, np.nan])


def test_shapes(curves):
    assert isinstance(curves[0].pressure(300), float)
    assert (curves[0].shape, curves.shape, len(curves)) == ((), (3,), 3)
    assert curves.pressure(np.full((4, 2), 300)).shape == (3, 4, 2)
    assert curves.temperature(np.full((4, 2), 1e4), index=[0, 2]).shape == (4, 2)
    assert curves.enthalpy([]).shape == (3, 0)
    assert [bound.shape for bound in curves.interval([300, 310])] == [(3, 2)] * 2
    assert (curves[1].tb, curves[1].ok, curves[1].reason) == (351.4, True, "")


@pytest.mark.parametrize("key", [-1, slice(1, None), [2, 0], np.array([True, False, True]), []])
def test_indexing_is_numpys(curves, key):
    np.testing.assert_array_equal(curves[key].pressure(300.0), curves.pressure(300.0)[key])


@pytest.mark.parametrize(
    "layout",
    [
        lambda x: x.astype(np.float32),
        lambda x: x.astype(">f8"),
        lambda x: x.astype(np.uint16),
        lambda x: x.astype(object),
        lambda x: x.astype(np.longdouble),
        lambda x: np.repeat(x, 2)[::2],
        lambda x: x[::-1].copy()[::-1],
        lambda x: np.frombuffer(b"\0" + x.tobytes(), offset=1),
    ],
)
def test_arrays_of_any_type_and_layout(curves, layout):
    t, index = np.arange(290.0, 330.0), np.arange(40) % 3
    np.testing.assert_array_equal(curves.pressure(layout(t)), curves.pressure(t))
    np.testing.assert_array_equal(
        curves.pressure(layout(t), index=index.astype(">i2")),
        curves.pressure(t)[index, np.arange(40)],
    )


def test_out_may_be_strided_or_overlap_the_input(curves):
    memory, index = np.linspace(290, 330, 300_001), np.arange(300_000) % 3
    expected = curves.pressure(memory[:-1], index=index)
    strided = np.empty(600_000)[::2]
    assert curves.pressure(memory[:-1], index=index, out=strided) is strided
    np.testing.assert_array_equal(strided, expected)
    np.testing.assert_array_equal(
        curves.pressure(memory[:-1], index=index, out=memory[1:]), expected
    )
    grid = np.full((3, 50), 300.0)
    np.testing.assert_array_equal(
        curves.pressure(grid[0], out=grid), curves.pressure(np.full(50, 300.0))
    )


@pytest.mark.parametrize(
    ("keywords", "error", "message"),
    [
        ({"index": [0, 3]}, IndexError, "index 3 is out of range for 3"),
        ({"index": [0, -1]}, IndexError, "index -1"),
        ({"index": np.array([0, 2**63], np.uint64)}, IndexError, "out of range"),
        ({"index": [0.0, 1.0]}, TypeError, "integers"),
        ({"index": [0, 1, 2]}, ValueError, "shape"),
        ({"out": np.empty(2)}, ValueError, r"shape \(3, 2\)"),
        ({"out": np.empty((3, 2), np.float32)}, TypeError, "float64"),
        ({"out": np.broadcast_to(0.0, (3, 2))}, ValueError, "read-only"),
        ({"T": ["300", "310"]}, TypeError, "real numbers"),
        ({"T": [300j, 310]}, TypeError, "real numbers"),
    ],
)
def test_wrong_arrays_get_a_clear_exception(curves, keywords, error, message):
    with pytest.raises(error, match=message):
        curves.pressure(**{"T": [300, 310], **keywords})


@pytest.mark.parametrize("dtype", [np.int64, np.int32])
@pytest.mark.heavy
def test_ten_million_pairs_need_no_memory_beyond_their_output(curves, dtype):
    t, index = np.full(10_000_000, 300.0), np.zeros(10_000_000, dtype)
    tracemalloc.start()
    result = curves.pressure(t, index=index)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.1 * result.nbytes


@pytest.mark.parametrize("method", ["auto", "moller", "srk"])
def test_the_bits_depend_neither_on_threads_nor_on_the_place_in_a_batch(method):
    batch, t = AWKWARD * 40, np.linspace(280, 400, 67)
    one, four = (
        quietly(lambda n=n: predict(batch, method, threads=n).pressure(t, threads=n))
        for n in (1, 4)
    )
    np.testing.assert_array_equal(one, four)
    for row in np.flatnonzero(~np.isnan(one[: len(AWKWARD), 5])):
        assert (
            predict(batch[row], method).pressure(float(t[5]))
            == one[row, 5]
            == one[row + 39 * len(AWKWARD), 5]
        )


def pressures_of(structures):
    return predict(structures * 100, threads=2).pressure(300.0).tolist()


def test_it_is_safe_from_several_threads():
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(pressures_of, [STRUCTURES] * 8)) == [pressures_of(STRUCTURES)] * 8


@pytest.mark.filterwarnings("ignore:.*fork.*")
def test_it_is_safe_after_a_fork():
    expected = pressures_of(STRUCTURES)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(pressures_of, [STRUCTURES]).get(60) == expected


@pytest.mark.parametrize("method", ["moller", "gnn"])
def test_ctrl_c_stops_a_long_call(method):
    code = f"""
        import os, signal, threading, vapora
        vapora.predict("CC", method="{method}")
        structures = ["C" * 1000] * 1_000_000 + [None]  # Only the last is handed to RDKit.
        vapora._chem.rdkit_route.normalize = lambda structure: print("it went on to the end")
        threading.Timer(1.0, os.kill, (os.getpid(), signal.SIGINT)).start()
        try:
            vapora.predict(structures, method="{method}", threads=2)
        except KeyboardInterrupt:
            print("stopped")
    """
    assert run_python(code) == "stopped\n"


def test_importing_and_predicting_load_numpy_alone():
    code = """
        import sys
        before = set(sys.modules)
        import vapora
        vapora.vapor_pressure("CCO", 300.0)
        loaded = {name.partition(".")[0] for name in set(sys.modules) - before}
        print(*sorted(loaded - sys.stdlib_module_names))
    """
    assert [name for name in run_python(code).split() if not name.startswith("_")] == [
        "numpy",
        "vapora",
    ]


def test_a_pickle_keeps_everything():
    before = quietly(lambda: predict([*STRUCTURES, "[Na+]"]).solid(tm=[178, 159, 278.7, 300]))
    after = pickle.loads(pickle.dumps(before))
    assert after.to_frame(150.0).equals(before.to_frame(150.0))
    np.testing.assert_array_equal(after.interval(150.0), before.interval(150.0))


def test_curves_stored_in_format_1_still_open():
    stored = pickle.loads((Path(__file__).parents[1] / "data/curves_v1.pickle").read_bytes())
    assert stored["estimates"].pressure(389.0)[0] == approx(53_277, rel=1e-4)
    assert stored["estimates"].reason[1].startswith("an ion")
    assert stored["solid"].enthalpy(260.0) == approx(44_600, rel=0.05)
    low, high = stored["fit"].interval(333.75)
    assert low < 53_329 < high


def test_the_solid_follows_equation_2_67_with_its_heat_capacity_term():
    liquid = predict("c1ccc2ccccc2c1", "moller", tb=491.1)
    plain, full = (liquid.solid(tm=353.4, hfus=19_010, dcp=dcp) for dcp in (0, 9))
    assert plain.pressure(298.15) / liquid.pressure(298.15) == approx(
        np.exp(-19_010 / 8.314462618 * (1 / 298.15 - 1 / 353.4))
    )
    assert full.pressure(298.15) / plain.pressure(298.15) == approx(
        np.exp(9 / 8.314462618 * (353.4 / 298.15 - 1 - np.log(353.4 / 298.15)))
    )
    assert plain.pressure(298.15) == approx(11.3, rel=0.25)  # Measured.
    assert plain.temperature(plain.pressure(300.0)) == approx(300, rel=1e-10)
    assert (plain.status(354.0)[0], plain.tb) == ("failed", 491.1)
    assert "Walden" in liquid.solid(tm=353.4).caution
    with pytest.raises(ValueError, match="already that of a solid"):
        plain.solid(tm=300)


@pytest.mark.parametrize(
    ("smiles", "tb", "volume", "expected"),
    [
        ("CCCCCC", 342.1, 131.6, 15.1),
        ("CCOCC", 307.6, 104.8, 15.7),
        ("CC(Cl)(Cl)Cl", 347.3, 100.4, 17.3),
        ("C1CCCCC1", 353.9, 108.7, 16.7),
        ("Cc1ccccc1", 383.8, 106.8, 18.3),
        ("c1ccccc1", 353.3, 89.4, 18.6),
        ("CCC(C)=O", 352.8, 90.1, 19.1),
        ("c1ccncc1", 388.6, 80.9, 21.4),
        ("CCCO", 370.4, 75.2, 24.4),
    ],
)
def test_solubility_parameters_match_table_5_16(smiles, tb, volume, expected):
    assert predict(smiles, "moller", tb=tb).solubility_parameter(
        298.15, molar_volume=volume * 1e-6
    ) / 1000 == approx(expected, abs=0.2)


def test_the_saturation_concentration_is_that_of_the_ideal_gas(curves):
    assert curves[0].saturation_concentration(341.9) == approx(
        86.178 / 0.082057366 / 341.9 * 1e9, rel=1e-5
    )
    with pytest.raises(ValueError, match="molar mass"):
        Curves.from_coefficients("antoine", A=20, B=3000, C=0).saturation_concentration(300)


def test_a_given_change_in_compressibility_scales_the_enthalpy(curves):
    hexane = predict("CCCCCC", "ambrose-walton", tc=507.6, pc=3.025e6, omega=0.3)
    assert hexane.enthalpy(341.9, dz=0.945) == approx(28_850, rel=0.015)  # Measured.


@pytest.mark.parametrize("library", ["polars", "pandas", "arrow"])
def test_a_data_frame_has_a_row_for_each_compound_and_temperature(curves, library):
    frame = curves.to_frame([341.9, 351.4], library)
    assert np.asarray(frame["pressure_Pa"])[[0, 3]] == approx(101_325)
    assert np.asarray(frame["compound"]).tolist() == [0, 0, 1, 1, 2, 2]


def test_the_reprs_say_what_matters(curves):
    assert repr(curves) == "<Curves: 3 by moller; 0 failed, 0 with a caution>"
    assert repr(curves[1]) == "<Curves: moller, Tb = 351.4 K>"
    assert "OH in a small molecule" in repr(vapora.explain("CCO"))
