"""Correlations that start from descriptors rather than from a structure's groups."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from vapora._base.arrays import Floats, as_numbers, per_compound
from vapora._base.flags import Flag
from vapora._base.notes import Notes
from vapora._chem import descriptors
from vapora._chem.structures import as_batch, read_molecule, screen
from vapora._curves.curves import Curves
from vapora._estimation.predict import report_failures


def _pressure(intercept: float, **terms: tuple[float, ArrayLike]) -> float | Floats:
    """In Pa, from the terms of log10(P / kPa)."""
    log_p: Floats = np.asarray(intercept + sum(k * as_numbers(x, n) for n, (k, x) in terms.items()))
    return 1000 * 10.0**log_p


def liang(
    polarizability: ArrayLike,
    *,
    hydroxyl: ArrayLike = 0,
    carbonyl: ArrayLike = 0,
    amine: ArrayLike = 0,
    acid: ArrayLike = 0,
    nitro: ArrayLike = 0,
    nitrile: ArrayLike = 0,
) -> float | Floats:
    """The vapour pressure in Pa at 25 °C, by Liang and Gallagher (1998): Moller (2007), eq. 2-61.

    It takes the `polarizability`, and the numbers of `hydroxyl`, `carbonyl`, `amine`, `acid`,
    `nitro` and `nitrile` groups. The thesis states no unit for the polarisability, so check a
    known compound against the program that computes yours.

    >>> round(float(liang(7.6)))
    21223
    """
    return _pressure(
        4.610,
        polarizability=(-0.432, polarizability),
        hydroxyl=(-1.382, hydroxyl),
        carbonyl=(-0.482, carbonyl),
        amine=(-0.416, amine),
        acid=(-2.197, acid),
        nitro=(-1.383, nitro),
        nitrile=(-1.101, nitrile),
    )


def paul(
    *,
    acceptors: ArrayLike,
    molar_mass: ArrayLike,
    solubility_parameter: ArrayLike,
    molar_refractivity: ArrayLike,
) -> float | Floats:
    """The vapour pressure in Pa at 25 °C, by Paul, as Moller (2007) gives it in eq. 2-62.

    It takes the number of hydrogen bond `acceptors`, and `molar_mass`, `solubility_parameter` and
    `molar_refractivity` in their customary units, which the thesis does not state: g/mol, MPa^0.5
    and cm3/mol. On those, its results are orders of magnitude too high for common solvents, so the
    printed equation may be in error.

    >>> f"{paul(acceptors=0, molar_mass=86, solubility_parameter=14.9, molar_refractivity=30):.0e}"
    '1e+08'
    """
    cohesion = (
        as_numbers(molar_mass, "molar_mass")
        * as_numbers(solubility_parameter, "solubility_parameter") ** 2
    )
    return _pressure(
        8.81,
        acceptors=(0.2, acceptors),
        cohesion=(-5e-5, cohesion),
        molar_refractivity=(-0.05, molar_refractivity),
        solubility_parameter=(-0.08, solubility_parameter),
    )


def vea1(structures: Any) -> float | Floats:
    """The descriptor VEA1, from the adjacency matrix's eigenvector for its lowest eigenvalue.

    `structures` are as for `predict`.

    >>> round(vea1("CCCCCCCC"), 3)
    2.673
    """
    batch, single = as_batch(structures)
    report_failures(batch, single, screen(batch, [], 1).reason)
    values = descriptors.vea1(batch)
    return float(values[0]) if single else values


def saturation_temperature(
    P: ArrayLike, descriptor: ArrayLike, references: Curves, reference_descriptors: ArrayLike
) -> float | Floats:
    """Boiling temperatures in K at `P` in Pa, from two references: equation 2 of TRC-QSPR.

    `references` holds two curves, and `reference_descriptors` their values of a `descriptor` that
    the boiling point of the series is linear in. The result has the shape
    `descriptor.shape + P.shape`.

    >>> alkanes = vapora.predict(["C" * 8, "C" * 10], "moller", tb=[398.8, 447.3])
    >>> round(float(saturation_temperature(101_325, 9, alkanes, [8, 10])))
    423
    """
    first, second = per_compound(reference_descriptors, 2, "reference_descriptors")
    if references.shape != (2,) or first == second:
        raise ValueError("two references are needed, with different descriptors")
    low, high = references.temperature(as_numbers(P, "P"))
    share = (as_numbers(descriptor, "descriptor") - first) / (second - first)
    temperatures: Floats = low + np.multiply.outer(share, high - low)
    return temperatures


def acentric_factor(structures: Any) -> float | Floats:
    """The acentric factor of n-alkanes from VEA1, by eq. 7 of Paster, Brauner and Shacham.

    It was fitted from C7 to C17. `structures` are as for `predict`; any other than an n-alkane is
    refused.

    >>> round(acentric_factor("CCCCCCCC"), 3)
    0.398
    """
    batch, single = as_batch(structures)
    screening = screen(batch, [], 1)
    reason = screening.reason.otherwise(
        Notes.of(
            [
                "" if refused or _is_n_alkane(each) else "the equation is for n-alkanes only"
                for each, refused in zip(batch, screening.reason.present, strict=True)
            ],
            Flag.OUT_OF_SCOPE,
        )
    )
    report_failures(batch, single, reason)
    omega = np.full(len(batch), np.nan)
    rows = np.flatnonzero(~reason.present)
    omega[rows] = -0.448629 + 0.3167022 * np.asarray(vea1([batch[row] for row in rows]))
    return omega.item() if single else omega


def _is_n_alkane(structure: object) -> bool:
    return all(
        atom["element"] == 6
        and atom["ring_size"] == 0
        and len(atom["bonds"]) == 4 - atom["hydrogens"] <= 2
        for atom in read_molecule(structure).atoms()
    )
