"""The stored form of a bank, which is JSON. docs/measurements.md describes it."""

import dataclasses
import functools
from pathlib import Path

from vapora._curves import stored, stored_json
from vapora._curves.stored import State
from vapora._parameters.entries import Entries

VERSION = 1
SHIPPED = Path(__file__).with_name("fitted") / "bank.bin"


def to_json(entries: Entries, is_to_ship: bool = False) -> bytes:
    document = {
        "format": "vapora-bank",
        "version": VERSION,
        "label": entries.label,
        "structures": list(entries.structures),
        "names": list(entries.names),
        "stereochemistry": stored.freeze_texts(entries.stereochemistry),
        "tm": stored.freeze(entries.tm),
        "hfus": stored.freeze(entries.hfus),
        "melting_source": stored.freeze_texts(entries.melting_source),
        "curves": stored.to_state(entries.curves),
    }
    return stored_json.to_json(document, is_to_ship)


def from_json(text: bytes, attached: bytes = b"") -> Entries:
    return stored_json.from_json(text, "bank", VERSION, _read, attached)


def _read(document: State) -> Entries:
    structures, names = document["structures"], document["names"]
    tm, hfus = (stored.thaw(document[name]) for name in ("tm", "hfus"))
    curves = stored.from_state(document["curves"])
    if set(map(type, [document["label"], *structures, *names])) != {str}:
        raise ValueError("its label, structures and names must be texts")
    if not len(names) == len(curves) <= len(structures) or not tm.shape == hfus.shape == (
        len(structures),
    ):
        raise ValueError("its columns differ in length")
    stereochemistry, source = (
        stored.thaw_texts(document[name], len(structures), name)
        for name in ("stereochemistry", "melting_source")
    )
    return Entries(document["label"], structures, stereochemistry, tm, hfus, source, curves, names)


@functools.cache
def shipped_bank() -> Entries:
    with SHIPPED.open("rb") as stream:
        entries = from_json(stream.readline(), stream.read())
    return dataclasses.replace(entries, is_for_the_core=True)
