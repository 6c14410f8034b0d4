"""Molecules without measurements, for the network to practise on."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from rdkit import Chem, rdBase

from training.scoring import TEST, bucket
from vapora._chem.structures import screen

HYBRIDS, SCREENED = 90_000, 60_000
_CHAIN_BOND = Chem.MolFromSmarts("*-!@*")
_CUTS = 4  # Of one molecule, at most.


@dataclass(frozen=True)
class _Half:
    """A dummy atom marks where it was cut."""

    molecule: Chem.Mol
    ends_in_carbon: bool


def _halves(smiles: str, generator: random.Random) -> Iterator[_Half]:
    molecule = Chem.MolFromSmiles(smiles)
    Chem.RemoveStereochemistry(molecule)
    bonds = molecule.GetSubstructMatches(_CHAIN_BOND)
    for ends in generator.sample(bonds, min(len(bonds), _CUTS)):
        bond = molecule.GetBondBetweenAtoms(*ends).GetIdx()
        cut = Chem.FragmentOnBonds(molecule, [bond], dummyLabels=[(0, 0)])
        for half in Chem.GetMolFrags(cut, asMols=True):
            dummy = next(atom for atom in half.GetAtoms() if atom.GetAtomicNum() == 0)
            dummy.SetAtomMapNum(1)
            yield _Half(half, dummy.GetNeighbors()[0].GetSymbol() == "C")


def _hybrids(parents: Sequence[str], generator: random.Random) -> list[str]:
    """Halves of two parents, joined. Rare halves count as much as common ones on one side."""
    halves = [half for smiles in parents for half in _halves(smiles, generator)]
    distinct = list({Chem.MolToSmiles(half.molecule): half for half in halves}.values())
    known = {Chem.CanonSmiles(smiles, useChiral=False) for smiles in parents}
    found: set[str] = set()
    while len(found) < HYBRIDS:
        a, b = generator.choice(distinct), generator.choice(halves)
        is_usual = a.ends_in_carbon or b.ends_in_carbon or generator.random() < 0.2
        size = a.molecule.GetNumAtoms() + b.molecule.GetNumAtoms()
        if is_usual and size <= generator.choice((12, 18, 30)):
            found |= {Chem.MolToSmiles(Chem.molzip(a.molecule, b.molecule))} - known
    return sorted(found)


def _is_for_testing(smiles: str) -> bool:
    return bucket(Chem.MolToInchiKey(Chem.MolFromSmiles(smiles))) in TEST


def practice_molecules(parents: Sequence[str], library: Sequence[str]) -> list[str]:
    """Small molecules of a library, which is mostly drug-like, and hybrids of the parents.

    None falls in the test split: the group methods that teach may have been fitted to it.
    """
    generator = random.Random(0)
    small = np.array(library, object)[screen(tuple(library), [], 1).atoms <= 20]
    with rdBase.BlockLogs():
        molecules = _hybrids(parents, generator) + generator.sample(small.tolist(), SCREENED)
        refused = screen(tuple(molecules), [], 1).reason.present
        readable = np.array(molecules, object)[~refused]
        return [smiles for smiles in readable if not _is_for_testing(smiles)]
