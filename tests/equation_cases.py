"""A realistic curve for each equation, with the equation written out a second time in mpmath."""

import mpmath as mp
from mpmath import exp, log, mpf

mp.mp.dps = 40
ATM = 101_325


def wagner(third, fourth):
    def formula(t, A, B, C, D, pc, tc):
        tau = 1 - t / tc
        return log(pc) + (A * tau + B * tau**1.5 + C * tau**third + D * tau**fourth) * tc / t

    return formula


def kinetic(t, s, E0, Vw, alpha):
    r = mpf("8.31446261815324")
    e = E0 / r
    return (
        log(r / Vw)
        + (s - 0.5) * log(e)
        - mp.loggamma(s)
        + log(alpha)
        - e / t
        + (1.5 - s) * log(t)
        + (s - 1) * t / e
        + (s - 3) * (s - 1) * t**2 / (2 * e**2)
    )


def chebyshev(t, t_min, t_max, **a):
    x = (2 * t - t_min - t_max) / (t_max - t_min)
    return (sum(value * mp.chebyt(int(name[1]), x) for name, value in a.items()) - a["a0"] / 2) / t


def interpolation(t, c0, c1, c2, tc, t1, p1, t2, p2, t3, p3):
    """In Lagrange's form, where the core uses Newton's."""
    x, nodes = tc / t, {tc / t1: log(p1), tc / t2: log(p2), tc / t3: log(p3)}
    through = sum(
        y * mp.fprod((x - other) / (node - other) for other in nodes if other != node)
        for node, y in nodes.items()
    )
    return through + mp.fprod(x - node for node in nodes) * (c0 + c1 / x + c2 / x**2)


REDUCED = {"pc": 4.898e6, "tc": 562.16}
# The coefficients that a fit finds, those that it is given, and the formula.
CASES = {
    "antoine": ({"A": 20.79, "B": 2788.5, "C": -52.36}, {}, lambda t, A, B, C: A - B / (t + C)),
    "dalton": ({"A": -0.6, "B": 0.034}, {}, lambda t, A, B: A + B * t),
    "bose": (
        {"A": 20.6, "B": 2700.0, "C": -1.2e5, "D": -2e7},
        {},
        lambda t, A, B, C, D: A - B / t + C / t**2 + D / t**3,
    ),
    "dippr101": (
        {"A": 83.107, "B": -6486.2, "C": -9.2194, "D": 6.9844e-6},
        {"E": 2},
        lambda t, A, B, C, D, E: A + B / t + C * log(t) + D * t**E,
    ),
    "cox": (
        {"tb": 353.24, "Ac": 4.5, "E": 0.21},
        {"F": 0.85, "tc": 562.16},
        lambda t, tb, Ac, E, F, tc: (
            log(ATM) + log(10) * Ac * 10 ** (E * (1 - t / tc) * (F - t / tc)) * (1 - tb / t)
        ),
    ),
    "cox-series": (
        {"t0": 353.24, "A": 2.77, "B": -1.7e-3, "C": 1.65e-6},
        {"p0": ATM},
        lambda t, t0, A, B, C, p0: log(p0) + (1 - t0 / t) * exp(A + B * t + C * t**2),
    ),
    "riedel": (
        {"A": 9.04, "B": -9.3, "C": -4.01, "D": 0.26},
        REDUCED,
        lambda t, A, B, C, D, pc, tc: (
            log(pc) + A + B * tc / t + C * log(t / tc) + D * (t / tc) ** 6
        ),
    ),
    "wagner-3-6": (
        {"A": -6.98273, "B": 1.33213, "C": -2.62863, "D": -3.33399, "pc": 4.898e6},
        {"tc": 562.16},
        wagner(3, 6),
    ),
    "wagner-2.5-5": (
        {"A": -7.01433, "B": 1.55256, "C": -1.8479, "D": -3.713},
        REDUCED,
        wagner(2.5, 5),
    ),
    "abrams": (
        {"A": 60.0, "B": -5600.0, "C": -5.6, "D": 1e-3, "E": 4e-7},
        {},
        lambda t, A, B, C, D, E: A + B / t + C * log(t) + D * t + E * t**2,
    ),
    "abrams-kinetic": ({"s": 6.2, "E0": 44_000.0}, {"Vw": 48.4e-6, "alpha": 0.1}, kinetic),
    "chebyshev": (
        {"a0": 10_900.0, "a1": 3_000.0, "a2": -9.0, "a3": 6.0},
        {"t_min": 270.0, "t_max": 560.0},
        chebyshev,
    ),
    "interpolation": (
        {"c0": 0.1, "c1": -0.4, "c2": 0.2},
        {
            "tc": 562.16,
            "t1": 278.7,
            "p1": 4_790,
            "t2": 353.24,
            "p2": ATM,
            "t3": 562.16,
            "p3": 4.898e6,
        },
        interpolation,
    ),
    "moller": (
        {"tb": 408.2, "B": 14.4951, "D": -3.8583},
        {},
        lambda t, tb, B, D: (
            log(ATM) + B * (t - tb) / (t + mpf("2.65") - tb ** mpf("1.485") / 135) + D * log(t / tb)
        ),
    ),
}


def log_pressure(name, t):
    free, fixed, formula = CASES[name]
    return formula(mpf(t), **{key: mpf(value) for key, value in {**free, **fixed}.items()})


def coefficients(name):
    return {**CASES[name][0], **CASES[name][1]}
