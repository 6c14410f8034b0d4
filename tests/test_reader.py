"""The core's SMILES reader, against RDKit."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reference import (
    AWKWARD,
    check_against_rdkit,
    core_atoms,
    rdkit_atoms,
    read_natively,
    spellings,
)
from vapora import _core, _rdkit


@pytest.mark.parametrize("smiles", AWKWARD)
def test_awkward_molecules_are_read_as_rdkit_reads_them(smiles):
    for seed in range(10):
        for spelling in (smiles, *spellings(smiles, seed)):
            check_against_rdkit(spelling)
    normalized = _core.read_molecule(
        _rdkit.normalize(smiles), _core.Dialect.normalized, for_methods=False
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
    "smiles", ["OI(=O)=O", "Cl[Sn]Cl", "CO[P+]([O-])=NC", "C1.C1", "C%(100)CC%(100)"]
)
def test_what_rdkit_reads_in_its_own_way_is_not_misread(smiles):
    check_against_rdkit(smiles)
