"""What RDKit computes from a structure about its size, shape and polarity.

None of it is a vapour pressure. A network that has learnt to give these numbers needs fewer
measurements of a rare group or ring, since it already knows how large and how polar that is.
"""

import numpy as np
from rdkit import Chem
from rdkit.Chem import AllChem, rdMolDescriptors

from vapora._base.arrays import Floats


def describe(smiles: str) -> list[float]:
    """Sums are scaled so that they do not all tell the number of atoms. NaN where unknown."""
    molecule = Chem.MolFromSmiles(smiles)
    bonds_apart = Chem.GetDistanceMatrix(molecule)
    AllChem.Compute2DCoords(molecule)
    places = molecule.GetConformer().GetPositions()[:, :2]
    places -= places.mean(axis=0)
    crowding = np.where((bonds_apart > 0) & (bonds_apart < 4), bonds_apart, np.inf) ** -2.0
    crowding = crowding.sum(axis=1)
    return [
        *_bulk(molecule, np.exp(-crowding / 3)),
        *_shape(molecule, bonds_apart, places),
        *_polar_groups(molecule),
        *_gasteiger_charges(molecule, bonds_apart, places),
        *_force_field_charges(molecule, places, np.exp(-crowding)),
    ]


def _bulk(molecule: Chem.Mol, exposure: Floats) -> list[float]:
    """Mass, refractivity (Wildman and Crippen, 1999) and surface (Labute, 2000)."""
    n = molecule.GetNumAtoms()
    mass = rdMolDescriptors.CalcExactMolWt(molecule)
    refractivity = rdMolDescriptors.CalcCrippenDescriptors(molecule)[1]
    surface = rdMolDescriptors.CalcLabuteASA(molecule)
    refractivities = np.array(rdMolDescriptors._CalcCrippenContribs(Chem.AddHs(molecule)))[:n, 1]
    surfaces = np.array(list(rdMolDescriptors._CalcLabuteASAContribs(molecule)[0]))
    electrons = sum(atom.GetAtomicNum() for atom in molecule.GetAtoms())
    return [
        *np.log([mass, mass / n, electrons, max(refractivity, 1), surface]),
        np.log(refractivities.clip(0.1) @ exposure),
        refractivity / n,
        surface / n,
        surfaces @ exposure / n,
        rdMolDescriptors.CalcHallKierAlpha(molecule) / n,
    ]


def _shape(molecule: Chem.Mol, bonds_apart: Floats, places: Floats) -> list[float]:
    n = molecule.GetNumAtoms()
    counts = [
        rdMolDescriptors.CalcNumRotatableBonds(molecule),
        rdMolDescriptors.CalcChi0v(molecule),
        rdMolDescriptors.CalcChi1v(molecule),
        rdMolDescriptors.CalcChi2n(molecule),
        *((bonds_apart == distance).sum() for distance in (2, 3, 4)),
        sum(bond.GetIsConjugated() for bond in molecule.GetBonds()),
        len(set(Chem.CanonicalRankAtoms(molecule, breakTies=False))),
    ]
    return [
        *(count / n for count in counts),
        rdMolDescriptors.CalcNumRings(molecule) / n**0.5,
        np.log1p(bonds_apart.mean()),
        *np.log1p(np.linalg.eigvalsh(places.T @ places / n)),
    ]


def _polar_groups(molecule: Chem.Mol) -> list[float]:
    sums = [
        rdMolDescriptors.CalcCrippenDescriptors(molecule)[0],
        rdMolDescriptors.CalcTPSA(molecule),
        rdMolDescriptors.CalcNumHBD(molecule),
        rdMolDescriptors.CalcNumHBA(molecule),
    ]
    return [total / molecule.GetNumAtoms() ** 0.5 for total in sums]


def _separation(charges: Floats, distances: Floats) -> float:
    return np.sqrt(np.maximum(-charges @ distances @ charges, 0))


def _strength(charges: Floats, atoms: int) -> float:
    return np.sqrt(charges @ charges / atoms**0.5)


def _gasteiger_charges(molecule: Chem.Mol, bonds_apart: Floats, places: Floats) -> list[float]:
    """By Gasteiger and Marsili (1980), each atom together with its hydrogens."""
    AllChem.ComputeGasteigerCharges(molecule)
    charges = np.array(
        [
            atom.GetDoubleProp("_GasteigerCharge") + atom.GetDoubleProp("_GasteigerHCharge")
            for atom in molecule.GetAtoms()
        ]
    )
    return [
        charges.min(),
        charges.max(),
        _strength(charges, len(charges)),
        _separation(charges, bonds_apart**2),
        np.sqrt(np.linalg.norm(charges @ places)),
    ]


def _force_field_charges(molecule: Chem.Mol, places: Floats, exposure: Floats) -> list[float]:
    """By MMFF94 (Halgren, 1996), with how open the ends of hydrogen bonds lie."""
    n, whole = molecule.GetNumAtoms(), Chem.AddHs(molecule)
    charges = np.full(whole.GetNumAtoms(), np.nan)
    if field := AllChem.MMFFGetMoleculeProperties(whole):
        charges[:] = [field.GetMMFFPartialCharge(atom) for atom in range(len(charges))]
    bonds_apart = Chem.GetDistanceMatrix(whole)
    carries = bonds_apart[:n, n:] == 1
    united = charges[:n] + carries @ charges[n:]
    donors, acceptors = carries @ (charges[n:] - 0.2).clip(0), (-charges[:n]).clip(0)
    reach = np.where(bonds_apart > 2, bonds_apart, np.inf) ** -2.0
    return [
        charges.min(),
        charges.max(),
        _strength(charges, n),
        _strength(united, n),
        _separation(united, bonds_apart[:n, :n]),
        np.sqrt(np.linalg.norm(united @ places)),
        *np.sqrt([donors.sum() / n**0.5, donors @ exposure, acceptors @ exposure]),
        charges @ reach @ charges / n**0.5,
    ]
