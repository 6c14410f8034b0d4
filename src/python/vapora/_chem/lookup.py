"""Names and CAS numbers: those of the bank, and with the extra `lookup` those of `chemicals`."""

import functools
from typing import Any

from vapora._chem import names


def _identifiers() -> Any:
    try:
        import chemicals.identifiers
    except ImportError:
        return None
    return chemicals.identifiers


@functools.lru_cache(maxsize=1 << 16)
def find(text: str) -> str | None:
    """By an exact name or CAS number. A formula or a near miss could be the wrong isomer."""
    name = " ".join(text.split())
    if (smiles := names.find(name)) or not name or _identifiers() is None:
        return smiles
    database = _identifiers().get_pubchem_db()
    found = database.search_CAS(cas) if (cas := names.as_cas(name)) else None
    found = found or database.search_name(name) or database.search_name(name.lower())
    return found.smiles if found and name.upper() != found.formula.upper() else None
