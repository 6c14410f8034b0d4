"""A standard InChI leaves a mobile hydrogen unplaced, and RDKit often picks a rare tautomer."""

import functools
from typing import Any

Mol = Any
_IMIDIC_ACID = "[O,S;H1;X2]-[#6]=,:[#7;X2]"
_RING_IMINE = "[N;X2;!R]=[c]"
_QUINOID_FUSION = "[r5;a]-;@[r5;a]"


@functools.cache
def query(smarts: str) -> Mol:
    from rdkit import Chem

    return Chem.MolFromSmarts(smarts)


def usual_tautomer(mol: Mol) -> Mol:
    """With amides for imidic acids, amines for aromatic imines, and purines as in 9H-adenine."""
    for match in mol.GetSubstructMatches(query(_IMIDIC_ACID)):
        if match in mol.GetSubstructMatches(query(_IMIDIC_ACID)):  # A move may have changed it.
            mol = _as_amide(mol, *match) or mol
    for nitrogen, carbon in mol.GetSubstructMatches(query(_RING_IMINE)):
        mol = _as_amine(mol, nitrogen, carbon) or mol
    return _as_azole(mol) or mol


def _with_hydrogen_moved(mol: Mol, donor: int, acceptor: int) -> Mol:
    from rdkit import Chem

    moved = Chem.RWMol(mol)
    for index, change in ((donor, -1), (acceptor, 1)):
        atom = moved.GetAtomWithIdx(index)
        atom.SetNumExplicitHs(atom.GetTotalNumHs() + change)
        atom.SetNoImplicit(True)
    return moved


def _make_single(mol: Mol, first: int, second: int) -> None:
    from rdkit import Chem

    bond = mol.GetBondBetweenAtoms(first, second)
    if not bond.GetIsAromatic():
        bond.SetBondType(Chem.BondType.SINGLE)
        bond.SetStereo(Chem.BondStereo.STEREONONE)


def _as_amide(mol: Mol, donor: int, carbon: int, nitrogen: int) -> Mol | None:
    from rdkit import Chem

    amide = _with_hydrogen_moved(mol, donor, nitrogen)
    amide.GetBondBetweenAtoms(donor, carbon).SetBondType(Chem.BondType.DOUBLE)
    _make_single(amide, carbon, nitrogen)
    return None if Chem.SanitizeMol(amide, catchErrors=True) else amide


def _as_azole(mol: Mol) -> Mol | None:
    """The hydrogen goes from a six-membered ring to the five-membered one that is fused to it."""
    from rdkit import Chem

    if not mol.HasSubstructMatch(query(_QUINOID_FUSION)):
        return None
    inchi = Chem.MolToInchi(mol, "-SNon")
    for donor, carbon, acceptor in mol.GetSubstructMatches(query("[nH;r6]:c:[nX2;r5]")):
        azole = _with_hydrogen_moved(mol, donor, acceptor)
        for bond in azole.GetAtomWithIdx(carbon).GetBonds():
            bond.SetBondType(Chem.BondType.AROMATIC)
            bond.SetIsAromatic(True)
        if (
            not Chem.SanitizeMol(azole, catchErrors=True)
            and Chem.MolToInchi(azole, "-SNon") == inchi
        ):
            return azole
    return None


def _as_amine(mol: Mol, nitrogen: int, carbon: int) -> Mol | None:
    """The hydrogen comes from the nearest ring NH that leaves the compound the same."""
    from rdkit import Chem

    distances, inchi = Chem.GetDistanceMatrix(mol)[carbon], Chem.MolToInchi(mol, "-SNon")
    for (donor,) in sorted(mol.GetSubstructMatches(query("[nH]")), key=lambda m: distances[m[0]]):
        amine = _with_hydrogen_moved(mol, donor, nitrogen)
        _make_single(amine, carbon, nitrogen)
        if (
            not Chem.SanitizeMol(amine, catchErrors=True)
            and Chem.MolToInchi(amine, "-SNon") == inchi
        ):
            return amine
    return None
