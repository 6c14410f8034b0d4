"""The names, abbreviations and CAS numbers of the shipped bank. training/bank.py writes them."""

import functools
import gzip
import re
import unicodedata
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

FILE = Path(__file__).with_name("names.tsv.gz")
_PLAIN_SIGNS = str.maketrans("\u2010\u2011\u2012\u2013\u2014\u2212\u2019\u2032", "------''")
_SEPARATORS = re.compile(r"(?<!\d)[\s-]+|[\s-]+(?!\d)")
_CAS = re.compile(r"0*([1-9][0-9]{1,6})(-?)([0-9]{2})\2([0-9])")
_POSITION = re.compile(
    r"(?:\d+'?(?:,\d+'?)*|[omp](?=xyl|cres|cym|tol|anisi|di|chloro|bromo|nitro))([a-z]{5,})"
)
_MIXTURE = re.compile(
    r"mixture|mixed|isomers|technical|solution|aqueous|blend|petrol|gasoline|kerosen|diesel|ligroin"
    r"|naphtha$|spirits?$|turpentine|paraffin|formalin|oil$|wax$|(xyl|hex|hept|pent)[ae]nes$|^poly(?!ol)"
)


def key_of(name: str) -> str:
    """Case, spaces and hyphens do not count, except between digits."""
    text = unicodedata.normalize("NFKC", name).casefold().translate(_PLAIN_SIGNS)
    return _SEPARATORS.sub("", text)


def as_cas(text: str) -> str | None:
    """The text as a CAS number with hyphens, if it is one whose check digit fits."""
    return _as_cas(key_of(text))


def _as_cas(key: str) -> str | None:
    found = _CAS.fullmatch(key)
    if found is None:
        return None
    total = sum(place * int(digit) for place, digit in enumerate((found[1] + found[3])[::-1], 1))
    return f"{found[1]}-{found[3]}-{found[4]}" if total % 10 == int(found[4]) else None


@functools.cache
def _structures() -> dict[str, str]:
    """Each line has a SMILES, and then the keys of its names."""
    lines = (line.split("\t") for line in gzip.decompress(FILE.read_bytes()).decode().splitlines())
    return {key: smiles for smiles, *keys in lines for key in keys}


def loose_names(table: Mapping[str, str]) -> dict[str, set[str]]:
    """The keys that leave out a position, as xylene does, with the isomers that each may mean."""
    meanings = defaultdict(set)
    for key, smiles in table.items():
        if found := _POSITION.fullmatch(key):
            meanings[found[1]].add(smiles)
    return {key: isomers for key, isomers in meanings.items() if len(isomers) > 1}


def is_mixture(name: str) -> bool:
    return _MIXTURE.search(key_of(name)) is not None


def find(text: str) -> str | None:
    """The SMILES of the compound that has this name or number."""
    if len(text) >= 300:
        return None
    key = key_of(text)
    return _structures().get(_as_cas(key) or key)


@functools.cache
def _loose() -> dict[str, set[str]]:
    return loose_names(_structures())


def isomers_called(name: str) -> list[str]:
    return sorted(_loose().get(key_of(name), ()))


def why_unknown(name: str) -> str:
    """What follows a name that `find` does not know, in a message."""
    if is_mixture(name):
        return "is a mixture; give one compound at a time"
    if isomers := isomers_called(name):
        return f"may mean several isomers ({', '.join(isomers[:4])}); say which"
    return "is no name or CAS number that is known"


def all_keys() -> list[str]:
    return list(_structures())
