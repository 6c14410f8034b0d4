"""What a molfile or a CXSMILES says beyond atoms and bonds. It is honoured or refused."""

import re
from typing import Any

from vapora._base.errors import StructureError, shorten

Mol = Any
# Superatoms, data and multiple groups only change how all the atoms are shown.
_HARMLESS_GROUPS = ("SUP", "DAT", "MUL")
_MIXTURE_GROUPS = ("COM", "MIX", "FOR")
# Coordinates, stereochemistry, radicals, atom values, data, and labels that are all empty.
_HARMLESS_FIELDS = re.compile(
    r"\([^)]*\)|(?:[&o]\d+|a|c|t|ctu|w[UD]?|\^\d|lp|f):\d[\d.,:]*|\$_AV:[^$]*\$|\$;*\$|SgD:[\d,]*:[^,]*|\br\b(?::[\d,]+)?"
)


def _refuse_polymer(is_mixture: bool) -> StructureError:
    kind = "a mixture" if is_mixture else "a polymer"
    return StructureError(f"{kind}, of which one unit is drawn; give one definite molecule")


def split_cxsmiles(text: str) -> tuple[str, bool]:
    """The plain SMILES, and whether its centres stand for a mixture of diastereomers."""
    found = re.fullmatch(r"(\S+)\s+\|([^|]*)\|", text)
    if found is None:
        return text, False
    smiles, fields = found.groups()
    if rest := _HARMLESS_FIELDS.sub("", fields).strip(", "):
        if group := re.search(r"Sg:(\w+)", rest):
            raise _refuse_polymer(group[1] in ("c", "mix", "f"))
        if label := re.search(r"\$;*([^;$]+)", rest):
            raise StructureError(
                f"an atom has the alias {shorten(label[1], 30)!r}; draw all of its atoms"
            )
        raise StructureError(f"not a definite molecule: its extension has {shorten(rest, 30)!r}")
    if "^" in fields:
        raise StructureError("a radical; only closed-shell molecules are covered")
    groups = [atoms.strip(",").split(",") for atoms in re.findall(r"[&o]\d+:([\d,]+)", fields)]
    return smiles, bool(groups) and len(groups[0]) < len(re.findall("@+", smiles))


def _spells_out(alias: str, atom: Any) -> bool:
    """Whether an alias such as OH or Me says no more than its atom does."""
    atom.UpdatePropertyCache(strict=False)
    count = atom.GetTotalNumHs()
    symbol, hydrogens = atom.GetSymbol(), {0: "", 1: "H"}.get(count, f"H{count}")
    same = {symbol, symbol + hydrogens, hydrogens + symbol}
    return alias in same or (alias == "Me" and "CH3" in same)


def _listed(sequence: Any) -> list[Any]:
    """A loop over one of RDKit's ends in a C++ exception, which is slower than all the rest."""
    return [sequence[place] for place in range(len(sequence))]


def check_drawing(mol: Mol) -> None:
    """Raises StructureError where the atoms and bonds are not all that is meant."""
    from rdkit import Chem
    from rdkit.Chem import rdqueries

    for group in _listed(Chem.GetMolSubstanceGroups(mol)):
        if (kind := group.GetProp("TYPE")) not in _HARMLESS_GROUPS:
            raise _refuse_polymer(kind in _MIXTURE_GROUPS)
    if mol.HasProp("_molLinkNodes"):
        raise StructureError("not a definite molecule: a part of it repeats any number of times")
    for key in ("molFileAlias", "atomLabel"):
        for atom in _listed(mol.GetAtomsMatchingQuery(rdqueries.HasPropQueryAtom(key))):
            if not _spells_out(alias := atom.GetProp(key).strip(), atom):
                raise StructureError(
                    f"atom {atom.GetIdx()} has the alias {shorten(alias, 30)!r}; draw all of "
                    f"its atoms"
                )
    if mol.HasQuery() and any(
        re.search("[,~!]", x.GetSmarts())
        for x in (*mol.GetAtoms(), *mol.GetBonds())
        if x.HasQuery()
    ):
        raise StructureError("not a definite molecule: an atom or a bond is a query")


def open_mixed_centers(mol: Mol) -> None:
    """Centres that vary apart from one another make a mixture of diastereomers."""
    from rdkit import Chem

    groups = [
        g
        for g in _listed(mol.GetStereoGroups())
        if g.GetGroupType() != Chem.StereoGroupType.STEREO_ABSOLUTE
    ]
    if groups and len(groups[0].GetAtoms()) < len(Chem.FindMolChiralCenters(mol)):
        remove_centers(mol)


def remove_centers(mol: Mol) -> None:
    from rdkit import Chem

    for atom in mol.GetAtoms():
        atom.SetChiralTag(Chem.ChiralType.CHI_UNSPECIFIED)
