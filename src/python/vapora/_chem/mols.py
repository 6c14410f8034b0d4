"""RDKit's molecules go to the core as the SMILES that RDKit writes fastest."""

import re
import sys
from collections.abc import Sequence

import numpy as np

from vapora._base.arrays import Bools
from vapora._base.errors import StructureError
from vapora._base.notes import Notes
from vapora._chem import extensions
from vapora._chem.rdkit_route import Mol

_MOST_ATOMS = 300  # A larger one has its size checked first.
_ATOM_NUMBER = re.compile(r"(?<=atom )\d+")


def as_texts(batch: tuple[object, ...]) -> tuple[object, ...]:
    """A molecule that needs a closer look stays as it is. So does a batch without any."""
    chem = sys.modules.get("rdkit.Chem")
    if chem is None or not any(issubclass(kind, chem.Mol) for kind in set(map(type, batch))):
        return batch
    from rdkit import Chem, rdBase

    parameters = Chem.SmilesWriteParams()
    parameters.canonical = False
    parameters.cleanStereo = False

    def as_text(mol: Mol) -> object:
        try:
            if (
                mol.HasProp("_MolFileInfo")
                or mol.HasProp("_CXSMILES_Data")
                or len(Chem.GetMolSubstanceGroups(mol))
            ):
                extensions.check_drawing(mol)
                if mol.GetStereoGroups():
                    return mol
            return Chem.MolToSmiles(mol, parameters) if mol.GetNumAtoms() < _MOST_ATOMS else mol
        except (StructureError, ValueError, RuntimeError):
            return mol

    with rdBase.BlockLogs():
        return tuple(as_text(each) if isinstance(each, Chem.Mol) else each for each in batch)


def with_own_numbers(notes: Notes, batch: Sequence[object], is_rewritten: Bools) -> Notes:
    """The core has numbered the heavy atoms in the order of the SMILES."""
    names_atoms = np.array(["atom " in text for text in notes.texts])
    rows = np.flatnonzero(names_atoms[notes.codes] & is_rewritten)
    return notes.replace(
        rows, Notes.of([_renumbered(notes.text(row), batch[row]) for row in rows.tolist()])
    )


def _renumbered(text: str, mol: Mol) -> str:
    order = mol.GetProp("_smilesAtomOutputOrder").strip("[],").split(",")
    if mol.GetNumHeavyAtoms() < len(order):
        order = [i for i in order if mol.GetAtomWithIdx(int(i)).GetAtomicNum() != 1] or order
    return _ATOM_NUMBER.sub(lambda found: order[min(int(found[0]), len(order) - 1)], text)
