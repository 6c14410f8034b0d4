"""What the reader of workbooks leaves blank, from the XML inside an .xlsx file."""

import html
import posixpath
import re
import zipfile
from collections.abc import Iterator
from typing import IO

from defusedxml import ElementTree

_ERROR_OR_FORMULA = re.compile(
    rb"""<(?:\w+:)?c\s(?P<attributes>[^<>]*(?<!/))>\s*"""
    rb"""(?:<(?:\w+:)?f(?:\s[^<>]*?)?(?:/>|>(?P<formula>[^<]*)</(?:\w+:)?f>)(?P<is_formula>\s*))?"""
    rb"""(?:<(?:\w+:)?v>(?P<error>\#[^<]*)</|(?:<(?:\w+:)?v\s*/>|<(?:\w+:)?v></(?:\w+:)?v>)?\s*</(?:\w+:)?c>)"""
)


def column_number(letters: bytes) -> int:
    """From 1 for A."""
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _part_of(archive: zipfile.ZipFile, sheet: str) -> str | None:
    if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= set(archive.namelist()):
        return None
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    keys = [v for s in sheets if s.get("name") == sheet for k, v in s.items() if k.endswith("}id")]
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    parts = (
        posixpath.join("xl", link.get("Target", "")).lstrip("/")
        for link in links
        if link.get("Id") in keys
    )
    return next((part for part in parts if part in archive.namelist()), None)


def errors_and_formulas(stream: IO[bytes], sheet: str) -> Iterator[tuple[int, int, str]]:
    """The row and column, from 0, and the text of each error and each formula without a value."""
    if not zipfile.is_zipfile(stream):
        return
    with zipfile.ZipFile(stream) as archive:
        part = _part_of(archive, sheet)
        xml = archive.read(part) if part else b""
    for cell in _ERROR_OR_FORMULA.finditer(xml):
        place = re.search(rb"""\br=["']([A-Z]+)(\d+)""", cell["attributes"])
        kind = re.search(rb"""\bt=["'](\w+)""", cell["attributes"])
        if cell["error"] and kind and kind[1] == b"e":
            text = cell["error"]
        elif (
            cell["is_formula"] is not None
            and not cell["error"]
            and not (kind and kind[1] == b"str")
        ):
            text = b"=" + (cell["formula"] or b"...")
        else:
            continue
        if place:
            yield (
                int(place[2]) - 1,
                column_number(place[1]) - 1,
                html.unescape(text.decode(errors="replace")),
            )
