"""Evaluating curves."""

import math
from functools import partial

import numpy as np
import pytest

import vapora

COMPOUNDS, PAIRS = 2_332, 4_000_000
generator = np.random.default_rng(0)
tb, b, d = (
    generator.uniform(300, 600, COMPOUNDS),
    generator.uniform(12, 16, COMPOUNDS),
    generator.uniform(-4, -1, COMPOUNDS),
)
c = tb**1.485 / 135 - 2.65
curves = vapora.Curves.from_coefficients("moller", tb=tb, B=b, D=d)
index = generator.integers(COMPOUNDS, size=PAIRS)
T = generator.uniform(250, 550, PAIRS)
GRID = np.linspace(250, 550, 1_700)


def equation(t, tb, b, c, d):
    return 101_325 * np.exp(b * (t - tb) / (t - c) + d * np.log(t / tb))


def numba_kernels():
    numba = pytest.importorskip("numba")

    @numba.njit
    def point(t, tb, b, c, d):
        return 101_325 * math.exp(b * (t - tb) / (t - c) + d * math.log(t / tb))

    @numba.njit
    def pairs(t, index, out):
        for k, i in enumerate(index):
            out[k] = point(t[k], tb[i], b[i], c[i], d[i])
        return out

    @numba.njit
    def grid(t, out):
        for i in range(COMPOUNDS):
            for k in range(len(t)):
                out[i, k] = point(t[k], tb[i], b[i], c[i], d[i])
        return out

    @numba.njit
    def inverse(p, index, out):
        for k, i in enumerate(index):
            target, t = math.log(p[k] / 101_325), tb[i]
            for _ in range(50):
                excess = b[i] * (t - tb[i]) / (t - c[i]) + d[i] * math.log(t / tb[i]) - target
                step = t * excess / (b[i] * (tb[i] - c[i]) * t / (t - c[i]) ** 2 + d[i] + excess)
                t -= step
                if abs(step) <= 1e-8 * t:
                    break
            out[k] = t
        return out

    return pairs, grid, inverse


def newton(p, index):
    """In 1/T, from the boiling point, and to the core's tolerance."""
    own_tb, own_b, own_c, own_d = tb[index], b[index], c[index], d[index]
    target, t = np.log(p / 101_325), own_tb
    while True:
        above_pole = t - own_c
        excess = own_b * (t - own_tb) / above_pole + own_d * np.log(t / own_tb) - target
        step = t * excess / (own_b * (own_tb - own_c) * t / above_pole**2 + own_d + excess)
        t = t - step
        if np.abs(step / t).max() <= 1e-8:
            return t


def race_kernel(race, job, ours, with_numpy, with_numba):
    expected = with_numpy()
    out = np.empty_like(expected)
    contenders = {
        "vapora, with `out=`": lambda: ours(out=out, threads=1),
        "vapora": lambda: ours(threads=1),
        "NumPy": with_numpy,
        "Numba": lambda: with_numba(out),
        "A copy of the output": lambda: np.copyto(out, expected) or out,
    }
    for function in contenders.values():
        out.fill(np.nan)
        np.testing.assert_allclose(function(), expected, rtol=1e-10)
    race(job, contenders, expected.size, rounds=40)


def test_pairs(race):
    kernel, _, _ = numba_kernels()
    race_kernel(
        race,
        "4 million pairs",
        partial(curves.pressure, T, index=index),
        lambda: equation(T, tb[index], b[index], c[index], d[index]),
        partial(kernel, T, index),
    )


def test_grid(race):
    _, kernel, _ = numba_kernels()
    race_kernel(
        race,
        "2,332 × 1,700 grid",
        partial(curves.pressure, GRID),
        lambda: equation(GRID, tb[:, None], b[:, None], c[:, None], d[:, None]),
        partial(kernel, GRID),
    )


def test_inverse(race):
    _, _, kernel = numba_kernels()
    rows = index[:1_000_000]
    p = curves.pressure(T[:1_000_000], index=rows)
    race_kernel(
        race,
        "`temperature`, 1 million pairs",
        partial(curves.temperature, p, index=rows),
        partial(newton, p, rows),
        partial(kernel, p, rows),
    )


def test_one_temperature_at_a_time(race):
    thermo = pytest.importorskip("thermo")
    ours, theirs = vapora.predict("CCO", tb=351.4).pressure, thermo.VaporPressure(CASRN="64-17-5")
    assert ours(350.0) == pytest.approx(theirs(350.0), rel=0.02)
    temperatures = np.linspace(300, 400, 20_000).tolist()
    contenders = {
        "vapora": lambda: [ours(t) for t in temperatures],
        "`thermo`'s `VaporPressure`": lambda: [theirs(t) for t in temperatures],
    }
    race("One compound at one T", contenders, len(temperatures), rounds=20)
