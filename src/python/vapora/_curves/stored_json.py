"""The stored form of curves as JSON, which banks and saved curves share."""

import base64
import json
import math
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from vapora._base.notes import Notes
from vapora._curves import stored
from vapora._curves.data import CurveData
from vapora._curves.stored import State

Loaded = TypeVar("Loaded")
_TABULATED = ("tm", "hfus", "molar_mass")  # In single precision, 353.4 would read 353.399994.


def to_json(document: State, single_precision: bool = False) -> bytes:
    """Arrays become base64, which keeps their bits. A number that is not finite becomes text."""

    def plain(value: Any, name: str = "") -> Any:
        if isinstance(value, dict):
            if single_precision and "shape" in value and name not in _TABULATED:
                rounded = stored.thaw(value).astype("<f4").tobytes()
                value = {"shape": value["shape"], "type": "float32", "values": rounded}
            return {key: plain(part, key) for key, part in value.items()}
        if isinstance(value, list):
            return [plain(part) for part in value]
        if isinstance(value, bytes):
            return {"base64": base64.b64encode(value).decode()}
        return (
            {"float": str(value)}
            if isinstance(value, float) and not math.isfinite(value)
            else value
        )

    return json.dumps(plain(document), allow_nan=False).encode() + b"\n"


def _revive(value: State) -> Any:
    if value.keys() == {"base64"}:
        return base64.b64decode(value["base64"])
    return float(value["float"]) if value.keys() == {"float"} else value


def from_json(text: bytes, kind: str, latest: int, read: Callable[[State], Loaded]) -> Loaded:
    """What `read` makes of a document in the format `vapora-<kind>`. Any fault is a ValueError."""
    try:
        document = json.loads(text, object_hook=_revive)
        if not isinstance(document, dict) or document.get("format") != f"vapora-{kind}":
            raise ValueError(f"it is not a {kind} file of vapora")
        stored.check_version(document, latest, "it is")
        return read(document)
    except (json.JSONDecodeError, UnicodeError, RecursionError) as error:
        raise ValueError(f"it is not JSON, or is cut short: {error}") from None
    except (LookupError, TypeError, AttributeError, StopIteration, ArithmeticError) as error:
        raise ValueError(f"a field is missing or of the wrong kind: {error}") from None


def load(path: str | os.PathLike[str], parse: Callable[[bytes], Loaded]) -> Loaded:
    text = Path(path).read_bytes()
    try:
        return parse(text)
    except ValueError as error:
        raise ValueError(f"cannot load {os.fspath(path)}: {error}") from None


def checked_texts(state: State, size: int, name: str) -> Notes:
    notes = stored.thaw_texts(state)
    are_texts = notes.texts[0] == "" and all(isinstance(text, str) for text in notes.texts)
    in_range = ((notes.codes >= 0) & (notes.codes < len(notes.texts))).all()
    if len(notes.codes) != size or not (are_texts and in_range):
        raise ValueError(f"{name} does not hold a text for each of {size} rows")
    return notes


def checked_curves(state: State) -> CurveData:
    """A file, unlike a pickle, may have been edited."""
    data = stored.from_state(state)
    for name, texts in state["texts"].items():
        checked_texts(texts, len(data), name)
    for name, column in state["columns"].items():
        is_number = isinstance(column, int | float)
        if not is_number and list(column["shape"]) != [len(data)]:
            raise ValueError(f"{name} does not hold a number for each of {len(data)} rows")
    rows = np.sort(np.concatenate([block.members for block in data.blocks]))
    sizes_agree = all(len(block.members) == len(block.parameters) for block in data.blocks)
    if not sizes_agree or not np.array_equal(rows, np.arange(len(data))):
        raise ValueError("its blocks do not serve each row once")
    return data
