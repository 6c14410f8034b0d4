"""Names and CAS numbers, resolved offline through `chemicals`, and its measured properties."""

import functools
from dataclasses import dataclass
from typing import Any

from vapora._base.errors import StructureError, needs_extra
from vapora._chem import rdkit_route

# Only those of its sources that hold measurements, the most carefully reviewed first.
_SOURCES = {
    "tb": ("Tb", ("HEOS", "CRC_ORG", "CRC_INORG", "WEBBOOK", "COMMON_CHEMISTRY")),
    "tm": ("Tm", ("CRC_ORG", "OPEN_NTBKM", "CRC_INORG", "WEBBOOK", "COMMON_CHEMISTRY")),
    "hfus": ("Hfus", ("CRC", "WEBBOOK")),
}


@dataclass(frozen=True)
class Identity:
    smiles: str
    cas: str


def _chemicals() -> Any:
    with needs_extra("lookup", "looking up a name, a CAS number or a measured property"):
        import chemicals.identifiers
    return chemicals


def _database() -> Any:
    return _chemicals().identifiers.get_pubchem_db()


@functools.lru_cache(maxsize=1 << 16)
def find_by_name(text: str) -> Identity | None:
    """By an exact name or CAS number. A formula or a near miss could be the wrong isomer."""
    name = " ".join(text.split())
    if not name:
        return None
    if name.isascii() and _chemicals().identifiers.check_CAS(name):
        found = _database().search_CAS(name) or _database().search_name(name)
    else:
        found = _database().search_name(name) or _database().search_name(name.lower())
        if found and name.upper() == found.formula.upper():
            return None
    return Identity(found.smiles, found.CASs) if found and found.smiles else None


@functools.lru_cache(maxsize=1 << 16)
def find_by_structure(structure: str) -> Identity | None:
    from rdkit import Chem, rdBase

    try:
        with rdBase.BlockLogs():
            key = Chem.MolToInchiKey(rdkit_route.to_mol(structure))
    except StructureError:
        return None
    found = key and _database().search_InChI_key(key)
    return Identity(found.smiles, found.CASs) if found else None


def measured(identity: Identity, quantity: str) -> tuple[float, str] | None:
    """The value of tb, tm or hfus in SI, and the name of its source in `chemicals`."""
    function, sources = _SOURCES[quantity]
    available = getattr(_chemicals(), f"{function}_methods")(identity.cas)
    for source in sources:
        if source in available:
            return float(getattr(_chemicals(), function)(identity.cas, method=source)), source
    return None
