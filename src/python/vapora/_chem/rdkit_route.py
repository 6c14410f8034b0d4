"""The slow way in: RDKit rewrites what the core's reader declines as a normalised SMILES."""

import functools
import re
import sys
from typing import Any

from vapora import _core
from vapora._base.errors import StructureError, shorten
from vapora._chem import names

# RDKit ships stubs that do not pass a type check, so its objects are typed as Any.
Mol = Any


@functools.cache
def _query(smarts: str) -> Mol:
    from rdkit import Chem

    return Chem.MolFromSmarts(smarts)


def is_mol(structure: object) -> bool:
    chem = sys.modules.get("rdkit.Chem")
    return chem is not None and isinstance(structure, chem.Mol)


def describe(structure: object) -> str:
    """A structure as a message names it."""
    if is_mol(structure):
        return "the RDKit molecule"
    return (
        shorten(structure)
        if isinstance(structure, str) and structure.strip()
        else shorten(repr(structure))
    )


def has_isotopes(smiles: str) -> bool:
    return "[" in smiles and re.search(r"\[\d", smiles) is not None


def has_stereoisomer(structure: object, smiles: str) -> bool:
    """Whether the structure holds this fragment, or its mirror image, with its stereocentres."""
    from rdkit import Chem

    mol = to_mol(structure)
    mirrored = smiles.replace("@@", "!").replace("@", "@@").replace("!", "@")
    return any(
        mol.HasSubstructMatch(Chem.MolFromSmiles(text), useChirality=True)
        for text in (smiles, mirrored)
    )


def normalize(structure: object) -> str:
    """The structure in the core's normalised dialect. Raises StructureError with the reason."""
    mol = to_mol(structure)
    from rdkit import Chem

    text = Chem.MolToSmiles(mol, canonical=False, allBondsExplicit=True, allHsExplicit=True)
    if not text:
        return ""
    # Each atom's map number becomes its place in the input, from 1.
    order = mol.GetProp("_smilesAtomOutputOrder").strip("[],").split(",")
    *atoms, rest = re.split(r"]|:\d+]", text)
    return "".join([f"{a}:{int(i) + 1}]" for a, i in zip(atoms, order, strict=True)]) + rest


def to_mol(structure: object) -> Mol:
    """A sanitised molecule of our own, in the spellings that the core's reader prefers."""
    if not isinstance(structure, str) and not is_mol(structure):
        raise StructureError(_describe_non_structure(structure))
    from rdkit import Chem, rdBase

    with rdBase.BlockLogs():
        mol = _parse(structure.strip()) if isinstance(structure, str) else Chem.RWMol(structure)
        check_size(mol)
        try:
            Chem.SanitizeMol(mol)
            if isinstance(structure, str):
                mol = _settle_hydrogens(mol, structure)
            mol = _unify_spellings(mol)
        except (ValueError, RuntimeError) as error:
            raise StructureError(f"not a valid structure: {_first_line(error)}") from None
    _check_radicals(mol)
    return mol


def _first_line(error: Exception) -> str:
    return " ".join(str(error).strip().partition("\n")[0].split())


def _describe_non_structure(value: object) -> str:
    is_nan = isinstance(value, float) and value != value
    if value is None or is_nan or type(value).__name__ in ("NAType", "NaTType"):
        return "missing: there is no structure"
    return f"not a structure: a SMILES, InChI or RDKit Mol is needed, not {type(value).__name__}"


def _parse(text: str) -> Mol:
    from rdkit import Chem

    try:
        return _parse_notation(text)
    except StructureError:
        if smiles := names.find(text):
            return Chem.MolFromSmiles(smiles, sanitize=False)
        raise


def _parse_notation(text: str) -> Mol:
    from rdkit import Chem

    kind = "InChI" if text.startswith("InChI=") else "SMILES"
    # RDKit would stop at a space, or skip a foreign symbol, and answer for what it had read.
    for place, symbol in enumerate(text, 1):
        if not "!" <= symbol <= "~":
            what = "a space" if symbol.isspace() else "a foreign symbol"
            raise StructureError(f"not a valid {kind}: {what} at character {place}")
    if kind == "InChI":
        mol = Chem.rdinchi.InchiToMol(text, False, False)[0]
    else:
        mol = Chem.MolFromSmiles(text, sanitize=False)
    if mol is None:
        raise StructureError(f"not a valid {kind}: RDKit cannot read it")
    return mol


def check_size(mol: Mol) -> None:
    """Comes before sanitising, whose search for rings can take very long."""
    from rdkit import Chem

    if mol.GetNumHeavyAtoms() > _core.MOST_ATOMS or mol.GetNumAtoms() > 4 * _core.MOST_ATOMS:
        raise StructureError(f"too large: the limit is {_core.MOST_ATOMS} heavy atoms")
    bonds, most = mol.GetNumBonds(), _core.MOST_RINGS
    if bonds > most and bonds - mol.GetNumAtoms() + len(Chem.GetMolFrags(mol)) > most:
        raise StructureError(f"too large: the limit is {_core.MOST_RINGS} rings")


def _settle_hydrogens(mol: Mol, text: str) -> Mol:
    from rdkit import Chem

    if mol.GetNumAtoms() > mol.GetNumHeavyAtoms():
        as_the_core_does = Chem.RemoveHsParameters()
        as_the_core_does.removeDefiningBondStereo = True
        mol = Chem.RemoveHs(mol, as_the_core_does)
    if "(H" not in text or "/f" in text:
        return mol
    # A standard InChI leaves a mobile hydrogen unplaced, and RDKit then makes amides imidic acids.
    imidic_acid = _query("[O,S;H1;X2]-[#6]=,:[#7;X2]")
    for match in mol.GetSubstructMatches(imidic_acid):
        if match in mol.GetSubstructMatches(imidic_acid):  # An earlier move may have changed it.
            mol = _move_hydrogen_to_nitrogen(mol, *match) or mol
    return mol


def _move_hydrogen_to_nitrogen(mol: Mol, donor: int, carbon: int, nitrogen: int) -> Mol | None:
    from rdkit import Chem

    amide = Chem.RWMol(mol)
    for index, change in ((donor, -1), (nitrogen, 1)):
        atom = amide.GetAtomWithIdx(index)
        atom.SetNumExplicitHs(atom.GetTotalNumHs() + change)
        atom.SetNoImplicit(True)
    amide.GetBondBetweenAtoms(donor, carbon).SetBondType(Chem.BondType.DOUBLE)
    bond = amide.GetBondBetweenAtoms(carbon, nitrogen)
    if not bond.GetIsAromatic():
        bond.SetBondType(Chem.BondType.SINGLE)
        bond.SetStereo(Chem.BondStereo.STEREONONE)
    return None if Chem.SanitizeMol(amide, catchErrors=True) else amide


def _unify_spellings(mol: Mol) -> Mol:
    """The counterpart of the core's unify_spellings; RDKit itself sees to nitro groups."""
    from rdkit import Chem

    def donate(donor: int, acceptor: int, pairs: int) -> None:
        bond = mol.GetBondBetweenAtoms(donor, acceptor)
        bond.SetBondType(Chem.BondType.values[int(bond.GetBondTypeAsDouble()) + pairs])
        for index, change in ((donor, pairs), (acceptor, -pairs)):
            atom = mol.GetAtomWithIdx(index)
            atom.SetFormalCharge(atom.GetFormalCharge() + change)

    ylide, azide = _query("[#15,#16,#33,#34;+,+2]-[A;-;!B]"), _query("[A;-;!B]-[N+]#[NX1]")
    if not (mol.HasSubstructMatch(ylide) or mol.HasSubstructMatch(azide)):
        return mol
    Chem.Kekulize(mol, clearAromaticFlags=True)
    while match := mol.GetSubstructMatch(ylide):
        donate(match[1], match[0], 1)
    while match := mol.GetSubstructMatch(azide):
        donate(match[0], match[1], 1)
        donate(match[2], match[1], -1)
    Chem.SanitizeMol(mol, Chem.SANITIZE_ALL ^ Chem.SANITIZE_CLEANUP)
    return mol


def _check_radicals(mol: Mol) -> None:
    from rdkit import Chem
    from rdkit.Chem import rdqueries

    radicals = mol.GetAtomsMatchingQuery(rdqueries.NumRadicalElectronsGreaterQueryAtom(0))
    # For a salt or an ion the core has a better reason.
    if len(radicals) and len(Chem.GetMolFrags(mol)) == 1 and Chem.GetFormalCharge(mol) == 0:
        raise StructureError(
            f"a radical (atom {radicals[0].GetIdx()} ({radicals[0].GetSymbol()}) has an unpaired "
            "electron); only closed-shell molecules are covered"
        )
