"""Names and CAS numbers: those of the bank, and with the extra `lookup` those of `chemicals`."""

import functools
from dataclasses import dataclass
from typing import Any

from vapora._base.errors import shorten
from vapora._chem import names


def _identifiers() -> Any:
    try:
        import chemicals.identifiers
    except ImportError:
        return None
    return chemicals.identifiers


@dataclass(frozen=True)
class Named:
    smiles: str | None = None
    remark: str = ""  # Why there is no structure, or why it is in doubt.


@functools.lru_cache(maxsize=1 << 16)
def find(text: str) -> Named:
    """By an exact name or CAS number. A formula or a near miss could be the wrong isomer."""
    name = " ".join(text.split())
    if smiles := names.find(name):
        return Named(smiles)
    shown = repr(shorten(name))
    isomers, is_mixture = names.isomers_called(name), names.is_mixture(name)
    entry = None if is_mixture else _from_chemicals(name)
    if entry is None:
        more = "" if is_mixture or isomers or _identifiers() else "; vapora[lookup] knows more"
        return Named(None, f"{shown} {names.why_unknown(name)}{more}")

    own = (entry.common_name, entry.iupac_name)
    if names.as_cas(name) or (
        not isomers and names.key_of(name) in map(names.key_of, filter(None, own))
    ):
        return Named(entry.smiles)
    remark = "may mean several isomers" if isomers else "is a loose synonym"
    return Named(
        entry.smiles,
        f"{shown} {remark}, and is taken as {shorten(entry.common_name or entry.smiles)}",
    )


def _from_chemicals(name: str) -> Any:
    if not name or _identifiers() is None:
        return None
    database = _identifiers().get_pubchem_db()
    found = database.search_CAS(cas) if (cas := names.as_cas(name)) else None
    found = found or database.search_name(cas or name) or database.search_name(name.lower())
    return found if found and found.smiles and name.upper() != found.formula.upper() else None
