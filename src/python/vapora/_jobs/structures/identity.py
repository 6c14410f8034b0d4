"""Checks that a row's name, CAS number and structure tell of one compound."""

import functools
import re

import numpy as np
import polars as pl

from vapora._base.errors import StructureError, shorten
from vapora._base.notes import Notes
from vapora._chem import names, rdkit_route
from vapora._chem.isomers import compound_of
from vapora._chem.structures import Batch, identify

_MAY_BE_A_NAME = r"[a-z]{4}|^[^0-9_]{2,}$|^\s*[0-9]+-?[0-9]{2}-?[0-9]\s*$|[A-Z]{7}"
_SEPARATORS = r"[\s-]"


@functools.cache
def _squeezed_keys() -> pl.Series:
    return pl.Series(names.all_keys()).str.replace_all(_SEPARATORS, "").implode()


@functools.lru_cache(maxsize=1 << 14)
def _are_one_compound(first: str, second: str) -> bool:
    """Tautomers are, and so are two of which one leaves its stereochemistry open."""
    from rdkit import Chem, rdBase

    try:
        one, other = compound_of(first), compound_of(second)
    except StructureError:
        return True  # The row fails for a reason of its own.
    if one.skeleton == other.skeleton:
        return one == other or one.is_unspecified or other.is_unspecified
    with rdBase.BlockLogs():
        keys = {Chem.MolToInchiKey(rdkit_route.to_mol(each.skeleton))[:14] for each in (one, other)}
    return len(keys) == 1


def disagreements(batch: Batch, labels: pl.Series) -> Notes:
    """With each row's label, where that is a name or number of the bank."""
    texts = labels.cast(pl.String)
    places = texts.str.contains(_MAY_BE_A_NAME).arg_true()
    if len(places):  # Most labels of a large library are unknown, and are told so all at once.
        squeezed = (
            texts[places]
            .str.to_lowercase()
            .str.replace_all(_SEPARATORS, "")
            .str.strip_chars_start("0")
        )
        places = places.filter(squeezed.is_in(_squeezed_keys()))
    pairs = {
        row: (batch[row], names.find(label))
        for row, label in zip(places, texts[places], strict=True)
    }
    distinct = [
        (a, b) for a, b in dict.fromkeys(pairs.values()) if isinstance(a, str) and b and a != b
    ]
    same = identify(tuple(text for pair in distinct for text in pair), 1)[1].reshape(-1, 2)
    wrong = {
        (own, named)
        for (own, named), (first, second) in zip(distinct, same.tolist(), strict=True)
        if (first != second or all(re.search(r"[@/\\]", s) for s in (own, named)))
        and not _are_one_compound(own, named)
    }
    rows = [row for row, pair in pairs.items() if pair in wrong]
    remarks = [
        f"{labels.name} and structure disagree: {shorten(texts[row], 40)!r} is {pairs[row][1]}"
        for row in rows
    ]
    return Notes.blank(len(batch)).replace(np.array(rows, np.int64), Notes.of(remarks))
