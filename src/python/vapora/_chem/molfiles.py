"""The molfiles that the core declines, by way of RDKit."""

from vapora._base.errors import StructureError
from vapora._chem import extensions, rdkit_route


def smiles_by_rdkit(molfile: str) -> str:
    """Raises StructureError if it is not one definite structure."""
    from rdkit import Chem, rdBase

    with rdBase.BlockLogs():
        mol = Chem.MolFromMolBlock(molfile + "\n", sanitize=False, removeHs=False)
        if mol is None:
            raise StructureError("not a valid structure: RDKit cannot read the record")
        rdkit_route.check_size(mol)
        extensions.check_drawing(mol)
        # What RDKit will not sanitise is passed on as it is drawn, and refused with its reason.
        mol = Chem.MolFromMolBlock(molfile + "\n") or mol
        extensions.open_mixed_centers(mol)
        return str(Chem.MolToSmiles(mol))
