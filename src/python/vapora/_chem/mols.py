"""RDKit's molecules go to the core as the SMILES that RDKit writes fastest."""

import sys

from vapora._base.errors import StructureError
from vapora._chem import extensions
from vapora._chem.rdkit_route import Mol

_MOST_ATOMS = 300  # A larger one has its size checked first.


def as_texts(batch: tuple[object, ...]) -> tuple[object, ...]:
    """A molecule that needs a closer look stays as it is. So does a batch without any."""
    chem = sys.modules.get("rdkit.Chem")
    kinds = set(map(type, batch)) - {str} if chem else ()
    if not (chem and kinds and any(issubclass(kind, chem.Mol) for kind in kinds)):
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


def atom_numbers(mol: Mol) -> list[int]:
    """Of the heavy atoms of a molecule that `as_texts` has written, in the order of its SMILES."""
    order = [int(i) for i in mol.GetProp("_smilesAtomOutputOrder").strip("[],").split(",") if i]
    if mol.GetNumHeavyAtoms() < len(order):
        return [i for i in order if mol.GetAtomWithIdx(i).GetAtomicNum() != 1] or order
    return order
