"""However an answer is asked for, it has the same bits."""

import numpy as np
import pytest
from rdkit import Chem, rdBase

import vapora
from reference import AWKWARD, quietly
from training.scoring import load_screening

T = [150.0, 298.15, 450.0, 600.0, 800.0]
QUANTITIES = ["pressure", "temperature", "derivative", "enthalpy", "interval", "flags", "status"]


@pytest.fixture(params=["awkward", pytest.param("screening", marks=pytest.mark.heavy)])
def structures(request):
    if request.param == "awkward":
        return [*AWKWARD, "CCO", "c1ccc2ccccc2c1", "CC(=O)Oc1ccccc1C(=O)O", "CC[Pb](CC)(CC)CC"]
    return load_screening(request.getfixturevalue("data"))[::1000]


@pytest.mark.parametrize("keywords", [{}, {"phase": "stable"}, {"method": "moller"}], ids=str)
def test_scalars_and_pairs_give_what_the_grid_gives(structures, keywords):
    curves = quietly(vapora.predict, structures, **keywords)
    curves, names = curves[curves.ok], np.array(structures)[curves.ok].tolist()
    alone = [vapora.predict(name, **keywords) for name in names]
    rows = np.repeat(np.arange(len(names)), len(T))
    for quantity in QUANTITIES:
        grid = np.array(quietly(getattr(curves, quantity), T))
        pairs = np.array(quietly(getattr(curves, quantity), T * len(names), index=rows))
        np.testing.assert_array_equal(pairs.reshape(grid.shape), grid)
        scalars = np.array([quietly(getattr(curve, quantity), t) for curve in alone for t in T])
        np.testing.assert_array_equal(scalars.T, pairs)

    direct = [[quietly(vapora.vapor_pressure, name, t, **keywords) for t in T] for name in names]
    np.testing.assert_array_equal(direct, quietly(curves.pressure, T))


def test_a_mol_gives_what_rdkits_own_reading_of_it_gives(structures, monkeypatch):
    with rdBase.BlockLogs():
        mols = list(filter(None, map(Chem.MolFromSmiles, structures)))
    mols = [Chem.RenumberAtoms(m, list(range(m.GetNumAtoms()))[::-1]) for m in mols]
    mols += [Chem.AddHs(mol) for mol in mols[::5]]
    quick = quietly(vapora.predict, mols, "moller")
    monkeypatch.setattr("vapora._chem.mols.as_texts", lambda batch: batch)
    plain = quietly(vapora.predict, mols, "moller")
    np.testing.assert_array_equal(quick.tb, plain.tb)
    # Of an atom such as lead, RDKit first notices that it is a radical.
    same = np.array(["radical" not in reason for reason in plain.reason])
    assert quick.reason[same].tolist() == plain.reason[same].tolist()
