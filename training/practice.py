"""Molecules without measurements, for the network to practise on."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from rdkit import Chem, rdBase

from vapora._chem.structures import identify, screen

_CHAIN_BOND = Chem.MolFromSmarts("*-!@*")
_CUTS = 4  # Of one molecule, at most.


@dataclass(frozen=True)
class Practice:
    """How many molecules of each kind, and their most heavy atoms."""

    hybrids: int
    hybrid_sizes: tuple[int, ...]
    screened: int
    screened_size: int


@dataclass(frozen=True)
class _Half:
    """A dummy atom marks where it was cut."""

    molecule: Chem.Mol
    ends_in_carbon: bool


def _halves(smiles: str, generator: random.Random) -> Iterator[_Half]:
    molecule = Chem.MolFromSmiles(smiles)
    for atom in molecule.GetAtoms():
        atom.SetChiralTag(Chem.ChiralType.CHI_UNSPECIFIED)
    bonds = molecule.GetSubstructMatches(_CHAIN_BOND)
    for ends in generator.sample(bonds, min(len(bonds), _CUTS)):
        bond = molecule.GetBondBetweenAtoms(*ends).GetIdx()
        cut = Chem.FragmentOnBonds(molecule, [bond], dummyLabels=[(0, 0)])
        for half in Chem.GetMolFrags(cut, asMols=True):
            dummy = next(atom for atom in half.GetAtoms() if atom.GetAtomicNum() == 0)
            dummy.SetAtomMapNum(1)
            yield _Half(half, dummy.GetNeighbors()[0].GetSymbol() == "C")


def _hybrids(parents: Sequence[str], practice: Practice, generator: random.Random) -> list[str]:
    """Halves of two parents, joined. Rare halves count as much as common ones on one side."""
    halves = [half for smiles in parents for half in _halves(smiles, generator)]
    distinct = list({Chem.MolToSmiles(half.molecule): half for half in halves}.values())
    found: set[str] = set()
    while len(found) < practice.hybrids:
        a, b = generator.choice(distinct), generator.choice(halves)
        is_usual = a.ends_in_carbon or b.ends_in_carbon or generator.random() < 0.2
        size = a.molecule.GetNumAtoms() + b.molecule.GetNumAtoms()
        if is_usual and size <= generator.choice(practice.hybrid_sizes):
            found.add(Chem.MolToSmiles(Chem.molzip(a.molecule, b.molecule)))
    return sorted(found)


def practice_molecules(
    parents: Sequence[str], library: Sequence[str], measured: Sequence[str], practice: Practice
) -> list[str]:
    """Hybrids of the parents, and molecules of a library, which is mostly drug-like.

    None is a measured compound, so a fold that is left out is not seen at all.
    """
    generator = random.Random(0)
    small = np.array(library, object)[screen(tuple(library), [], 1).atoms <= practice.screened_size]
    with rdBase.BlockLogs():
        molecules = _hybrids(parents, practice, generator)
    molecules += generator.sample(small.tolist(), practice.screened)
    _, compound = identify((*measured, *molecules), 1)
    is_new = ~np.isin(compound[len(measured) :], compound[: len(measured)])
    is_readable = ~screen(tuple(molecules), [], 1).reason.present
    return np.array(molecules, object)[is_new & is_readable].tolist()
