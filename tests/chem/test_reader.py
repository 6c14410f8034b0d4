"""The core's SMILES reader, against RDKit."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rdkit import Chem, rdBase
from rdkit.Chem import Descriptors

import vapora
from reference import (
    AWKWARD,
    check_against_rdkit,
    core_atoms,
    quietly,
    rdkit_atoms,
    read_natively,
    spellings,
)
from vapora import Flag, _core
from vapora._chem import rdkit_route
from vapora._chem.structures import screen
from vapora._curves.curves import batch_of


@pytest.mark.parametrize("smiles", AWKWARD)
def test_awkward_molecules_are_read_as_rdkit_reads_them(smiles):
    for seed in range(10):
        for spelling in (smiles, *spellings(smiles, seed)):
            check_against_rdkit(spelling)
    normalized = _core.read_molecule(
        rdkit_route.normalize(smiles), _core.Dialect.normalized, for_methods=False
    )
    assert core_atoms(normalized) == rdkit_atoms(smiles)


@pytest.mark.heavy
def test_real_smiles_agree_with_rdkit_atom_by_atom_in_every_spelling(screening):
    compared = 0
    for seed, smiles in enumerate(screening[::100]):
        check_against_rdkit(smiles)
        if isinstance(read_natively(smiles), _core.Molecule):
            compared += sum(map(check_against_rdkit, spellings(smiles, seed)))
    assert compared > 6_000


@pytest.mark.heavy
def test_the_reader_decides_nearly_all_real_smiles_by_itself(screening):
    assert sum(read_natively(smiles) is not None for smiles in screening) >= 0.995 * len(screening)


def check_known_ring_systems(structures, monkeypatch):
    """A batch takes its ring systems from earlier molecules. RDKit's route works out each anew."""
    texts = [text for seed, smiles in enumerate(structures) for text in spellings(smiles, seed)]
    monkeypatch.setattr("vapora._chem.mols.as_texts", lambda batch: batch)
    *ours, plain = (
        screen(tuple(batch), [_core.Identity()], 1).outputs[0].values
        for batch in (texts, texts, map(Chem.MolFromSmiles, texts))
    )
    for found in ours:
        np.testing.assert_array_equal(found, plain)


def test_a_known_ring_system_is_told_from_one_with_other_bonds_out_of_it(monkeypatch):
    frames = ["C1({})C=CC=CN1", "C1({})C=CC=CC=C1", "C1({})C=CC2=CC=CC=C2O1", "S1({})C=CC=C1"]
    alike = [frame.format(end) for frame in frames for end in ("=O", "=C", "=N", "=S")]
    alike += [frame.format(end) for frame in frames[:3] for end in ("C", "c3ccccc3")]
    check_known_ring_systems(3 * [*alike, *AWKWARD], monkeypatch)


@pytest.mark.heavy
def test_known_ring_systems_of_real_molecules(screening, monkeypatch):
    sample = [s for s in screening[::90] if isinstance(read_natively(s), _core.Molecule)]
    check_known_ring_systems(sample, monkeypatch)


TOKENS = [
    *"CCCcccNnOoSsPF()()1122==#-:/.",
    "Cl",
    "[nH]",
    "[N+]",
    "[O-]",
    "[n+]",
    "[H]",
    "[S+]",
    "[C@H]",
    "%10",
]


@given(st.lists(st.sampled_from(TOKENS), min_size=1, max_size=12).map("".join))
def test_random_smiles_never_disagree_with_rdkit(smiles):
    check_against_rdkit(smiles)


@pytest.mark.parametrize(
    ("smiles", "is_native", "refusal"),
    [
        ("OI(=O)=O", False, Flag.OUT_OF_SCOPE),
        ("Cl[Sn]Cl", True, Flag.RADICAL),
        ("CO[P+]([O-])=NC", True, None),
        ("C1.C1", False, None),
        ("N([h])", False, Flag.INVALID_STRUCTURE),
        ("[H][H]", True, Flag.OUT_OF_SCOPE),
        ("C1([H@])NP1", False, Flag.INVALID_STRUCTURE),
        ("C%(100)CC%(100)", True, None),
        ("N1=CC=PP(=O)=C1", False, None),
        ("c1ccc27ccn7cc2c1", False, Flag.INVALID_STRUCTURE),
        ("Cc1c2cccc9c2n[c-](P(=O)=CSCCC(C)C9)[n+]1=O", False, Flag.ION),
        ("Nc2[c-]([N+]#N)[cH-][n+](=B)c3cc(Cl)c=c3[n+]2[O-]", False, None),
    ],
)
def test_what_rdkit_reads_in_its_own_way_is_not_misread(smiles, is_native, refusal):
    assert check_against_rdkit(smiles) == is_native
    curves = quietly(vapora.predict, [smiles], "gnn")
    with rdBase.BlockLogs():
        mol = Chem.MolFromSmiles(smiles)
    assert (mol is None) == (refusal is Flag.INVALID_STRUCTURE)
    if refusal:
        assert curves.flags(300.0)[0] == Flag.FAILED | refusal
    else:
        mass = batch_of(curves).data.properties.molar_mass.values[0]
        assert mass == pytest.approx(Descriptors.MolWt(mol), rel=1e-4)
        assert curves.tb[0] == vapora.predict(Chem.MolToSmiles(mol), "gnn").tb


@pytest.mark.parametrize(
    "smiles",
    [
        "c1cc2cc3ccc(cc4ccc(cc5ccc(cc1n2)[nH]5)n4)[nH]3",
        "Cc1c2ccccc2n[c-](C)[n+]1=O",
        "B1NBNBN1",
        "C1=CC=PC=C1",
        "Cl[B-](Cl)(Cl)[N+](C)(C)C",
    ],
)
def test_porphyrins_and_rare_rings_need_no_rdkit(smiles):
    assert check_against_rdkit(smiles)


def test_a_ring_whose_bonds_hang_on_the_kekule_form_is_left_to_rdkit():
    assert read_natively("Cc1ccccccc1C") is None


def test_a_borate_beside_a_sulfonium_is_no_ylide():
    assert "[B-:2]" in rdkit_route.normalize("F[B-](F)(F)[S+](C)C")
