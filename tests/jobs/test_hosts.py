"""vapora inside other programs: their processes, threads, signals and memory."""

import subprocess
import sys
import textwrap
import tracemalloc

import numpy as np
import pytest

import vapora
from reference import quietly


def python(code):
    return subprocess.run(
        [sys.executable, "-c", textwrap.dedent(code)], capture_output=True, text=True, timeout=120
    )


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
