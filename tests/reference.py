"""Independent views of a molecule, and other helpers of the tests."""

import os
import random
import subprocess
import sys
import textwrap
import warnings
from operator import itemgetter
from pathlib import Path

import numpy as np
from rdkit import Chem, rdBase

import vapora
from vapora import _core
from vapora._chem import rdkit_route
from vapora._curves.curves import batch_of

ORDERS = {
    Chem.BondType.SINGLE: 1,
    Chem.BondType.DOUBLE: 2,
    Chem.BondType.TRIPLE: 3,
    Chem.BondType.AROMATIC: 4,
}

SAMPLES = Path(__file__).parent / "data"


def bond_order(bond):
    """As RDKit has it, but for a ring bond between aromatic atoms, which Kekulé forms differ on."""
    ends = bond.GetBeginAtom(), bond.GetEndAtom()
    is_link = bond.IsInRing() and all(atom.GetIsAromatic() for atom in ends)
    order = ORDERS[bond.GetBondType()]
    return 1 if is_link and order == 2 else order


def rdkit_atoms(smiles):
    mol = rdkit_route.to_mol(smiles)
    if mol.GetNumHeavyAtoms():
        mol = Chem.RemoveAllHs(mol, sanitize=False)
        mol.UpdatePropertyCache()
    Chem.GetSymmSSSR(mol)
    return [
        (
            atom.GetIdx(),
            atom.GetAtomicNum(),
            atom.GetIsAromatic(),
            atom.GetTotalNumHs(),
            atom.GetFormalCharge(),
            mol.GetRingInfo().MinAtomRingSize(atom.GetIdx()),
            sorted(
                (b.GetOtherAtomIdx(atom.GetIdx()), bond_order(b), b.IsInRing())
                for b in atom.GetBonds()
            ),
        )
        for atom in mol.GetAtoms()
    ]


def core_atoms(molecule):
    fields = itemgetter("label", "element", "aromatic", "hydrogens", "charge", "ring_size")
    ends = itemgetter("to", "order", "in_ring")
    return sorted((*fields(atom), sorted(map(ends, atom["bonds"]))) for atom in molecule.atoms())


def parameters_of(curves):
    """A block's rows after another's, padded to the widest."""
    blocks = [
        np.column_stack([*block.parameters.values()]) for block in batch_of(curves).data.blocks
    ]
    width = max(block.shape[1] for block in blocks)
    return np.vstack([np.pad(b, ((0, 0), (0, width - b.shape[1]))) for b in blocks])


def read_natively(smiles):
    """A molecule, a reason for refusing it, or None if the reader declines."""
    return _core.read_molecule(smiles, _core.Dialect.user, for_methods=False)


def check_against_rdkit(smiles):
    """Returns whether the reader decided by itself."""
    native = read_natively(smiles)
    if isinstance(native, _core.Molecule):
        assert core_atoms(native) == rdkit_atoms(smiles), smiles
    elif native and native.startswith(("not a valid", "an impossible")):
        with rdBase.BlockLogs():
            assert Chem.MolFromSmiles(smiles) is None, smiles
    return native is not None


def spellings(smiles, seed):
    """The molecule in a random atom order: aromatic, in Kekulé form, and with its hydrogens."""
    mol = Chem.MolFromSmiles(smiles)
    generator = random.Random(seed)

    def write(subject):
        order = generator.sample(range(subject.GetNumAtoms()), subject.GetNumAtoms())
        return Chem.MolToSmiles(Chem.RenumberAtoms(subject, order), canonical=False)

    kekule = Chem.RenumberAtoms(mol, generator.sample(range(mol.GetNumAtoms()), mol.GetNumAtoms()))
    Chem.Kekulize(kekule, clearAromaticFlags=True)
    return [write(mol), write(kekule), write(Chem.AddHs(mol))]


def quietly(function, *arguments, **keywords):
    """For batches that are known to hold refusals."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", vapora.VaporaWarning)
        return function(*arguments, **keywords)


def run_python(code, **environment):
    """In a fresh interpreter. Returns what it prints."""
    result = subprocess.run(
        [sys.executable, *["-S"] * sys.flags.no_site, "-c", textwrap.dedent(code)],
        capture_output=True,
        text=True,
        timeout=300,
        env={**os.environ, **environment},
    )
    assert result.returncode == 0, result.stderr
    return result.stdout


# Molecules that take the reader and the tables through their less usual paths.
AWKWARD = [
    "c1ccc2ccccc2c1",
    "c1ccc2cccc2cc1",
    "c1ccc2c(c1)-c1ccccc1-2",
    "c1cc2cccc3ccc(c1)c23",
    "O=c1ccc2ccccc2o1",
    "O=c1cc[nH]cc1",
    "Cn1cnc2c1c(=O)n(C)c(=O)n2C",
    "c1ccn2cccc2c1",
    "C12C3C4C1C5C2C3C45",
    "C1C2CC3CC1CC(C2)C3",
    "C1CCC2(C1)CCCC2",
    "C=CC=CC=C",
    "C=CC=C(C)C=CC=CO",
    "C=C=C=CC",
    "CC(=O)NC(=O)CCl",
    "NC(=O)NC(=O)NC",
    "CC(=O)OC(=O)OC",
    "CSSSC",
    "CNNNCC",
    "C[N+](=O)[O-]",
    "CN=[N+]=[N-]",
    "[O-][n+]1ccccc1",
    "CS(=O)(=O)N",
    "O=C1C=CC(=O)C=C1",
    "c1cc[se]c1",
    "c1ccpcc1",
    "C1=CC=CC=CC=C1",
    "C1=CC=CC=CC=CC=C1",
    "c1cc2cc3ccc(cc4ccc(cc5ccc(cc1n2)[nH]5)n4)[nH]3",
    "O=c1[nH]c(=O)c2ccc3c(=O)[nH]c(=O)c4ccc1c2c43",
    "CB1N(C)C=CN1C",
    "CC1=CC=C(C)P1C",
]


def mixed_curves():
    structures = ["ethanol", "CCCCOC(=O)C(C)COC", "CC.O", "c1ccc2ccccc2c1", "CC[Sn](CC)(CC)CCCO"]
    return quietly(
        vapora.predict, structures, phase="stable", points=([350, 370], [2500, 6300], [1, 1])
    )
