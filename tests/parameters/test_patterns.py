"""The pattern matcher against RDKit's, and the fragmentation that is built on it."""

import numpy as np
import pytest
from rdkit import Chem

import vapora
from reference import AWKWARD, parameters_of, quietly, read_natively, spellings
from vapora import _core
from vapora._chem import rdkit_route
from vapora._chem.structures import read_molecule
from vapora._methods import METHODS
from vapora._parameters.tables import Row, Table

TABLES = {
    name: table for method in METHODS.values() for name, table in method.published().tables.items()
}
ROWS = [(name, i) for name, table in TABLES.items() for i in range(len(table.rows))]
EXAMPLES = sorted({row.example for table in TABLES.values() for row in table.rows} | set(AWKWARD))
PATTERNS = sorted(
    {
        p
        for table in TABLES.values()
        for row in table.rows
        if row.is_matched
        for p in row.pattern.split()
    }
)
PATTERNS += [
    "[!C;!c]",
    "[a;!r6]~[A;R]",
    "*!@;!-*",
    "[C,N;H1,H2;!$(*=*)]",
    "[x3]@[x2]",
    "[+]~[-]",
    "[$([C;$(C=O)]N)]",
]


def role_of(atom):
    """Like ends on one atom, as in C(F)(F)F, share a role. The core gives them in one order."""
    if atom.GetIdx() == 0 or atom.GetDegree() != 1:
        return atom.GetIdx()
    return atom.GetNeighbors()[0].GetIdx(), atom.GetBonds()[0].GetSmarts(), atom.GetSmarts()


def by_role(matches, roles):
    return {frozenset(zip(roles, match, strict=True)) for match in matches}


def compare_matches(structures):
    structures = [s for s in structures if not rdkit_route.has_isotopes(s)]  # RDKit numbers a D.
    readable = [s for s in structures if isinstance(read_natively(s), _core.Molecule)]
    ours, theirs = [read_natively(s) for s in readable], [rdkit_route.to_mol(s) for s in readable]
    found = 0
    for pattern in PATTERNS:
        query = Chem.MolFromSmarts(pattern)
        roles = [role_of(atom) for atom in query.GetAtoms()]
        for smiles, matches, mol in zip(
            readable, _core.find_pattern(pattern, ours), theirs, strict=True
        ):
            expected = set(mol.GetSubstructMatches(query, uniquify=False, maxMatches=10**6))
            assert set(matches) <= expected, (pattern, smiles)
            assert by_role(matches, roles) == by_role(expected, roles), (pattern, smiles)
            found += len(matches)
    return found


def test_every_pattern_matches_as_in_rdkit():
    assert compare_matches(EXAMPLES) > 10_000


@pytest.mark.heavy
def test_every_pattern_matches_as_in_rdkit_on_real_molecules(screening):
    assert compare_matches(screening[::400]) > 50_000


@pytest.mark.parametrize(
    "pattern",
    ["[cD3:1]1[cD3]cccc1", "[cD3:1]1c[cD3]ccc1", "[cD3:1]1cc[cD3]cc1"],
)
def test_a_walk_round_a_ring_counts_what_rdkit_finds(pattern):
    table = Table("Rings", ("B",), (Row("ring", "correction", pattern, values={"B": 1.0}),))
    query, total = Chem.MolFromSmarts(pattern), 0
    for smiles in (*EXAMPLES, "Cc1c(C)c(C)cc(C)c1", "Cc1nc(C)cc(C)c1"):
        molecule = read_natively(smiles)
        if isinstance(molecule, _core.Molecule):
            matches = rdkit_route.to_mol(smiles).GetSubstructMatches(query, uniquify=False)
            counts = [term["count"] for term in table.compiled.explain(molecule)["terms"]]
            assert sum(counts) == len({match[0] for match in matches}), smiles
            total += sum(counts)
    assert total > 5


@pytest.mark.parametrize(
    ("name", "index"), ROWS, ids=[f"{n}-{TABLES[n].rows[i].id}" for n, i in ROWS]
)
def test_each_row_applies_to_its_example(name, index):
    table = TABLES[name]
    terms = table.compiled.explain(read_molecule(table.rows[index].example))["terms"]
    assert index in [term["row"] for term in terms]


@pytest.mark.parametrize("name", ["moller", "nannoolal", "tu", "simpol", "evaporation", "unifac"])
@pytest.mark.heavy
def test_each_heavy_atom_is_in_exactly_one_group_and_charges_only_in_nitro_groups(name, screening):
    table, covered = TABLES[name], 0
    for smiles in screening[::40]:
        molecule = _core.read_molecule(smiles, _core.Dialect.user)
        result = table.compiled.explain(molecule) if isinstance(molecule, _core.Molecule) else None
        if result:
            owners = [
                (atom, table.rows[part["row"]])
                for part in result["fragments"]
                if table.rows[part["row"]].kind == "group"
                for atom in part["atoms"]
            ]
            assert sorted(atom for atom, _ in owners) == list(range(len(molecule.atoms())))
            assert all(
                "+" in row.pattern for atom, row in owners if molecule.atoms()[atom]["charge"]
            )
            covered += 1
    assert covered > 100


def check_spellings(structures, method):
    expected = quietly(vapora.predict, structures, method)
    written = [spellings(smiles, seed) for seed, smiles in enumerate(structures)]
    for variants in zip(*written, strict=True):
        np.testing.assert_array_equal(
            parameters_of(quietly(vapora.predict, variants, method)), parameters_of(expected)
        )
    return expected.ok.sum()


@pytest.mark.parametrize(
    "method", ["auto", "moller", "nannoolal", "tu", "simpol", "evaporation", "myrdal-yalkowsky"]
)
@pytest.mark.heavy
def test_no_bit_of_a_result_depends_on_the_spelling(method):
    assert check_spellings(AWKWARD * 10 + EXAMPLES, method) > 50


@pytest.mark.parametrize("method", ["auto", "moller", "simpol"])
@pytest.mark.heavy
def test_nor_does_it_for_real_molecules(method, screening):
    structures = [s for s in screening[::150] if isinstance(read_natively(s), _core.Molecule)]
    assert check_spellings(structures, method) > 200


@pytest.mark.parametrize(
    "pattern",
    ["[A;r5]1@*@*@*@*@1", "*1~*~*~*~*~*~1", "C1CC1", "[#7]1~*~*~*~*~1", "c1cc[cD3]cc1", "O1CCCCC1"],
)
def test_a_ring_counts_once_however_many_ways_it_matches(pattern):
    table = Table("", ("x",), (Row("mine", "correction", pattern),)).compiled
    query = Chem.MolFromSmarts(pattern)
    cages = ["C1CC2CCC1C2", "C12C3C4C1C5C2C3C45", "C1C2CC12", "C1Cc2ccccc2C1", "C1CC2(CO1)CCCCO2"]
    counts = []
    for smiles in [*cages, "n1cncc1C1CCNN1", *EXAMPLES]:
        if isinstance(molecule := read_natively(smiles), _core.Molecule):
            counts.append(len(table.explain(molecule)["fragments"]))
            assert counts[-1] == len(rdkit_route.to_mol(smiles).GetSubstructMatches(query)), smiles
    assert any(counts)


def test_overlapping_groups_are_packed_from_the_ends():
    dienes = [term for term in vapora.explain("C(C=CC=C)=CC=C", tb=420).groups if term.id == "33"]
    assert dienes[0].count == 2


@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        ("C(", "an atom is expected"),
        ("[C", "an atom is expected"),
        ("C1CC", "never closed"),
        ("[R2]", "0 at most"),
        ("[Fe]", "reads as an element"),
        ("[Cr3]", "reads as an element"),
        ("C[O:1]", "first atom"),
        ("C" * 33, "32 atoms"),
        ("[$([$([$([$(C)])])])]", "nested"),
    ],
)
def test_a_bad_pattern_is_named_with_its_row_and_place(pattern, message):
    with pytest.raises(ValueError, match=f"row mine: bad pattern at .*{message}"):
        _ = Table("", ("x",), (Row("mine", "group", pattern),)).compiled


def test_a_pattern_that_fits_in_too_many_ways_is_cut_short():
    cage = "C12C3C4C1C1C5C2C2C3C3C4C1C1C5C2C31"
    with pytest.raises(ValueError, match="too many ways"):
        _core.find_pattern("*" + "~*" * 31, [read_natively(cage * 8)])
