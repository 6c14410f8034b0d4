"""Text files in any encoding: CSV and its relatives, and `.smi`."""

import codecs
import csv
import io
import itertools
import re
from collections.abc import Iterator

import numpy as np
import polars as pl

from vapora._base.errors import MessageWithOptions
from vapora._chem import names
from vapora._io.columns import mostly
from vapora._io.grid import HEADER_WITHIN, Cells, find_header, read_grid
from vapora._io.headers import recognize
from vapora._io.source import File, Rows, Source, unique_names

_BATCH_CHARACTERS = 1 << 22
_LONGEST_LINE = 1 << 25
_STRUCTURE = r"^ *(\S*(?: \|[^|]*\|)?)(?: *\t| *)"
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def _detect_encoding(file: File) -> str:
    start = file.stream.read(4096)
    file.stream.seek(0)
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    if file.options.encoding:
        try:
            "".encode(file.options.encoding)
        except LookupError:
            raise ValueError(f"there is no encoding {file.options.encoding!r}") from None
        return file.options.encoding
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if 2 * high_bytes.count(0) > len(high_bytes):
            return encoding
    if b"\0" in start:
        raise ValueError(
            MessageWithOptions(f"{file.name} is not a text file; name its format", format="NAME")
        )
    return "utf-8"


class Lines:
    """A text file's lines, without their ends. Bytes that are not UTF-8 are taken as cp1252."""

    def __init__(self, file: File) -> None:
        self._file = file
        self._encoding = _detect_encoding(file)
        self._may_fall_back = self._encoding.startswith("utf-8") and not file.options.encoding
        errors = "surrogateescape" if self._may_fall_back else "strict"
        self._text = file.cleanup.enter_context(
            io.TextIOWrapper(file.stream, self._encoding, errors)
        )
        self._warned = False
        self.count = 0  # Of the lines that were handed out.
        self.at_end = False

    def read(self, characters: int = _BATCH_CHARACTERS) -> list[str]:
        text = self.read_text(characters)
        return text.removesuffix("\n").split("\n") if text else []

    def read_text(self, characters: int = _BATCH_CHARACTERS) -> str:
        """At least one whole line, unless the file has ended."""
        try:
            text = self._text.read(characters)
            self.at_end = len(text) < characters
            tail = "" if text.endswith("\n") else self._text.readline(_LONGEST_LINE)
        except UnicodeError:
            raise ValueError(
                MessageWithOptions(
                    f"{self._file.name} is not valid {self._encoding} after row {self.count}; "
                    "name its encoding",
                    encoding="NAME",
                )
            ) from None
        if len(tail) == _LONGEST_LINE:
            raise ValueError(
                f"{self._file.name} has a line of more than {_LONGEST_LINE} characters"
            )
        text += tail
        if self._may_fall_back and not text.isascii():
            text = re.sub("[\udc80-\udcff]+", lambda run: self._as_cp1252(run, text), text)
        if self.at_end:
            text = text.removesuffix("\x1a")
        if text:
            symbols = np.frombuffer(text.encode(errors="replace"), np.uint8)  # Quicker than count.
            self.count += int(np.count_nonzero(symbols[:-1] == ord("\n"))) + 1
        return text

    def rewind(self) -> None:
        self._text.seek(0)
        self.count = 0

    def _as_cp1252(self, run: re.Match[str], text: str) -> str:
        if not self._warned:
            self._warned = True
            row = self.count + text.count("\n", 0, run.start()) + 1
            self._file.notify(
                MessageWithOptions(
                    f"{self._file.name}, row {row}: not UTF-8, so read as cp1252; "
                    "another encoding can be named",
                    encoding="NAME",
                )
            )
        return run[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace")

    def __iter__(self) -> Iterator[list[str]]:
        while lines := self.read():
            yield lines


def read_delimited(file: File) -> Source:
    csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_LINE))
    lines = Lines(file)
    first = lines.read()
    declared = re.fullmatch(r'"?sep=(.)"?', first[0], re.IGNORECASE) if first else None
    if declared:
        first[0] = ""
    delimiter = declared[1] if declared else _find_delimiter(first[:HEADER_WITHIN], file)
    chunks = (_split(chunk, lines, delimiter, file) for chunk in itertools.chain([first], lines))
    return read_grid(file, chunks, delimiter)


def _find_delimiter(lines: list[str], file: File) -> str:
    """The one that reveals the most known headers, and then the most rows as wide as the header."""

    def merit(delimiter: str) -> tuple[int, int]:
        whole = csv.reader((line.replace("\0", "") for line in lines), delimiter=delimiter)
        rows = [[cell[:2_000] for cell in row[:2_000]] for row in whole]
        start, known = find_header(rows, list(file.options.columns.values()))
        width = len(rows[start]) if rows else 0
        return known, sum(len(row) == width for row in rows) * (width > 1)

    merits = {delimiter: merit(delimiter) for delimiter in "\t;,|"}
    best = max(merits, key=lambda delimiter: merits[delimiter])
    # In a single column, such as one of InChIs or names, a comma is just a comma.
    is_a_list = not merits[best][0] and mostly(names.find, pl.Series(lines, dtype=pl.String))
    return best if merits[best][1] and not is_a_list else "\x1f"


def _split(chunk: list[str], lines: Lines, delimiter: str, file: File) -> Cells:
    first_number = lines.count - len(chunk) + 1
    series = pl.Series(chunk, dtype=pl.String)
    if not series.str.contains('"', literal=True).any():
        return Cells(
            series.str.split(delimiter), np.arange(first_number, lines.count + 1), lines.at_end
        )

    # A quoted cell may run on past the end of the chunk.
    ran_out = []
    more = itertools.chain.from_iterable(iter(lambda: lines.read(1), []))
    source = itertools.chain(chunk, more, iter(lambda: ran_out.append(True), None))
    reader = csv.reader(
        (f"{line}\n" for line in source), delimiter=delimiter, skipinitialspace=True
    )
    rows, numbers = [], []
    try:
        while first_number + reader.line_num <= lines.count:
            numbers.append(first_number + reader.line_num)
            rows.append(next(reader))
    except csv.Error as error:
        raise ValueError(
            f"{file.name}, row {numbers[-1]}: {error}; is a quote left open?"
        ) from None
    if ran_out:
        raise ValueError(f"{file.name}, row {numbers[-1]}: a quote is never closed")
    return Cells.of(rows, numbers, lines.at_end)


def read_smi(file: File) -> Source:
    """A SMILES on each line, perhaps with its extension, and after white space further columns."""
    lines = Lines(file)
    first = lines.read()
    top = [line for line in first[:HEADER_WITHIN] if re.match(r"\s*[^\s#]", line)]
    if not first:
        raise ValueError(f"{file.name} is empty")
    found = recognize(top[0].split()[0]) if top else None
    has_header = found is not None and found.role.name == "smiles"
    if has_header:
        first[first.index(top[0])] = ""

    # Tabs part the columns. Without any, the name is whatever the header leaves room for.
    cells = [re.sub(_STRUCTURE, "", line).split("\t") for line in top]
    has_tabs = any(len(row) > 1 for row in cells)
    titles = (cells[0] if has_tabs else cells[0][0].split()) if has_header else []
    titles += [""] * (max(map(len, cells), default=1) - len(titles))
    if (
        titles[0] == ""
        or (len(titles) == 1 and recognize(titles[0]) is None)
        or titles[0].lower() == "name"
    ):
        titles[0] = "name"
    columns = unique_names(["smiles", *titles])
    further = r"(?:\t([^\t]*))?" if has_tabs else r"\s+(\S+)"
    pattern = _STRUCTURE + "(.*?)" + further * (len(columns) - 2) + r"\s*$"

    def batch(chunk: list[str]) -> Rows:
        text = pl.Series(chunk, dtype=pl.String)
        frame = text.str.extract_groups(pattern).struct.unnest()
        if frame[:, 0].has_nulls():  # A line that is too short keeps its structure and its name.
            short = text.str.extract_groups(_STRUCTURE + r"(.*?)\s*$").struct.unnest()
            frame = frame.with_columns(frame[:, i].fill_null(short[:, i]) for i in range(2))
        frame.columns = columns
        keep = text.str.contains(r"^\s*[^\s#]").to_numpy()
        numbers = np.arange(lines.count - len(chunk), lines.count) + 1
        return Rows(frame.filter(keep), numbers[keep])

    return Source(file.name, batch(first), map(batch, lines), {"smiles": "smiles"})
