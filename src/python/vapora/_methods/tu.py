"""Tu (1994), equations 5 and 6.

    ln(P / kPa * M) = a + b / t - c ln t - d t + xi1 q1 + xi2 q2,    t = T / 100 K

a to d are sums over tu.tsv, which holds the structural corrections too. q1 and q2 have the same
four terms. Equation 6e is misprinted: its last term is delta times t.
"""

import math

import numpy as np

from vapora._base.arrays import Floats
from vapora._base.flags import Flag
from vapora._base.notes import Notes
from vapora._chem import rdkit_route
from vapora._chem.structures import Batch
from vapora._curves.data import CurveData
from vapora._methods.forms import curve_data
from vapora._methods.method import Method, Request
from vapora._methods.regression import additive
from vapora._methods.tables import load_table
from vapora._parameters.parameters import Parameters

_Q1 = np.array([10.7912, -4.9887, 5.3565, -0.8293])  # Alkylbenzenes, Table 3c.
_Q2 = np.array([3.2193, -9.0445, 1.3134, -0.0660])  # Table 3d.
# Table 3b. The core reads no stereochemistry, so RDKit tells these few compounds apart.
# The three rows are multiples of one another, but for the -0.9974 that opens the first, which is
# off by a factor of two in P. The value here is this project's, from that proportion.
_CYCLOHEXANES = {
    "C[C@H]1CCCC[C@H]1C": (-0.2847, -0.0384, -0.0652, 0.0139),  # cis-1,2
    "C[C@H]1CCC[C@@H](C)C1": (-0.1253, -0.0169, -0.0287, 0.0061),  # cis-1,3
    "C[C@H]1CC[C@H](C)CC1": (0.1595, 0.0215, 0.0365, -0.0078),  # trans-1,4
}


def published() -> Parameters:
    return Parameters({"tu": load_table("tu", "Tu's method")})


def _cis_trans_terms(structures: Batch, is_candidate: Floats) -> Floats:
    terms = np.zeros((len(structures), 4))
    for row in np.flatnonzero(is_candidate > 0).tolist():
        for isomer, values in _CYCLOHEXANES.items():
            if rdkit_route.has_stereoisomer(structures[row], isomer):
                terms[row] = values
    return terms


def estimate(request: Request) -> CurveData:
    screening = request.screen(request.parameters.tables["tu"].model())
    sums, carbons = screening.outputs[0].values, screening.carbons
    xi1, polynomial, most_carbons, stereo = sums[:, 4], sums[:, 5:10], sums[:, 10], sums[:, 11]
    xi2 = np.polynomial.polynomial.polyval(carbons, polynomial.T, tensor=False)
    terms = sums[:, :4] + np.outer(xi1, _Q1) + np.outer(xi2, _Q2)
    a, b, c, d = (terms + _cis_trans_terms(request.structures, stereo)).T

    constant = a + c * math.log(100) + np.log(1000 / screening.molar_mass)
    data = curve_data(
        "dippr101",
        screening,
        {"A": constant, "B": 100 * b, "C": -c, "D": -d / 100, "E": 1},
        t_branch=np.nan,
        validated=(90, 643),
        pressures=(1, 8e6),
    )
    too_long = (most_carbons > 0) & (carbons > most_carbons)
    return data.refuse(
        Notes.about(
            too_long,
            most_carbons,
            lambda most: f"Tu's method holds for this series up to {most:.0f} carbons",
            Flag.OUT_OF_SCOPE,
        )
    )


def _basis(t: Floats) -> Floats:
    return np.array([np.ones_like(t), 100 / t, -np.log(t / 100), -t / 100])


METHOD = Method(
    name="tu",
    scope="Hydrocarbons, and compounds with one alcohol, carbonyl, acid, ester, ether, amine, "
    "nitrile, thiol or chlorine",
    citation="Tu (1994), Fluid Phase Equilibria 99, 105",
    estimate=estimate,
    published=published,
    refit=additive(("a", "b", "c", "d"), _basis, scatter=0.25, spread=0.5),
)
