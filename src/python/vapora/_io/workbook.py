"""Excel workbooks."""

import dataclasses
import datetime
import re
import zipfile
from collections.abc import Iterator
from typing import Any

import numpy as np
from defusedxml import ElementTree
from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from vapora._base.arrays import Bools, Ints
from vapora._base.errors import MessageWithOptions
from vapora._io.grid import HEADER_WITHIN, Cells, find_header, read_grid
from vapora._io.source import BATCH_ROWS, File, Source
from vapora._io.workbook_parts import column_number, errors_and_formulas

MOST_UNPACKED_BYTES = 500_000_000
MOST_CELLS = 50_000_000  # In the rectangle around a sheet's cells, which is held in memory whole.


def read_workbook(file: File) -> Source:
    try:
        _check_size(file)
        book = CalamineWorkbook.from_filelike(file.stream)
        name = _choose_sheet(book, file)
        sheet = book.get_sheet_by_name(name)
        rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
        _restore(rows, errors_and_formulas(file.stream, name), file)
    except (CalamineError, zipfile.BadZipFile, ElementTree.ParseError) as error:
        raise ValueError(f"{file.name} is not a readable workbook: {error}") from None

    merged = sheet.merged_cell_ranges or []
    for (top, left), (bottom, _) in merged:
        for row in rows[top + 1 : bottom + 1]:
            if left < len(row):
                row[left] = rows[top][left]

    def numeric(column: int, numbers: Ints) -> Bools:
        return np.array(
            [type(rows[number - 1][column]) in (int, float) for number in numbers.tolist()], bool
        )

    def chunks() -> Iterator[Cells]:
        for start in range(0, len(rows), BATCH_ROWS):
            texts = [[_as_text(cell) for cell in row] for row in rows[start : start + BATCH_ROWS]]
            yield Cells.of(
                texts, range(start + 1, start + len(texts) + 1), start + BATCH_ROWS >= len(rows)
            )

    source = read_grid(file, chunks(), numeric=numeric)
    is_plain = (
        source.is_plain and not merged and len(book.sheet_names) == 1 and _holds_only_values(file)
    )
    return dataclasses.replace(source, is_plain=is_plain)


def _restore(rows: list[list[Any]], cells: Iterator[tuple[int, int, str]], file: File) -> None:
    """Such cells may lie outside the rectangle of those that have values."""
    found = list(cells)
    if not found:
        return
    height = max(len(rows), *(row + 1 for row, _, _ in found))
    width = max(len(rows[0]) if rows else 0, *(column + 1 for _, column, _ in found))
    if height * width > MOST_CELLS:
        raise ValueError(f"{file.name} has a sheet that spans more than {MOST_CELLS:,} cells")
    rows += [[] for _ in range(height - len(rows))]
    for cells_of_row in rows:
        cells_of_row += [""] * (width - len(cells_of_row))
    for row, column, text in found:
        rows[row][column] = text


def _holds_only_values(file: File) -> bool:
    """No formula, comment, picture or macro."""
    if not zipfile.is_zipfile(file.stream):
        return False
    with zipfile.ZipFile(file.stream) as archive:
        names = archive.namelist()
        sheets = (archive.read(name) for name in names if name.startswith("xl/worksheets/sheet"))
        return not any(re.search("comment|drawing|vba", name) for name in names) and not any(
            re.search(rb"[<:]f[\s>/]", sheet) for sheet in sheets
        )


def _check_size(file: File) -> None:
    if zipfile.is_zipfile(file.stream):
        with zipfile.ZipFile(file.stream) as archive:
            if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
                raise ValueError(
                    f"{file.name} unpacks to more than {MOST_UNPACKED_BYTES // 10**6} MB; save "
                    "it as CSV or Parquet"
                )
            for member in archive.infolist():
                if _extent(archive, member) > MOST_CELLS:
                    raise ValueError(
                        f"{file.name} has a sheet that spans more than {MOST_CELLS:,} cells; "
                        "clear its stray cells, or save it as CSV"
                    )
    file.stream.seek(0)


def _extent(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> int:
    """Rows times columns, up to the last cell that holds something."""
    rows, letters, carried = 0, {b"A"}, b""
    with archive.open(member) as stream:
        while block := stream.read(1 << 22):
            cells = re.findall(
                rb"""c\s[^<>]{0,200}?\br=["']([A-Z]{1,7})(\d{1,10})["'][^<>/]{0,200}>""",
                carried + block,
            )
            letters.update(column for column, _ in cells)
            rows = max(rows, max((int(row) for _, row in cells), default=0))
            carried = block[-500:]
    last = max(letters, key=lambda column: (len(column), column))
    return rows * column_number(last)


def _choose_sheet(book: CalamineWorkbook, file: File) -> str:
    names, wanted = book.sheet_names, file.options.sheet
    if wanted is not None:
        for place, name in enumerate(names, 1):
            if wanted.casefold() == name.casefold() or (
                wanted == str(place) and wanted not in names
            ):
                return name
        raise ValueError(f"{file.name} has no sheet {wanted!r}; its sheets are {', '.join(names)}")

    visible = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
    filled, with_headers = [], []
    for name in visible:
        rows = (
            book.get_sheet_by_name(name).to_python(nrows=HEADER_WITHIN)
            if len(names) > 1
            else [["?"]]
        )
        if rows:
            filled.append(name)
        if find_header(
            [[_as_text(cell) for cell in row] for row in rows], list(file.options.columns.values())
        )[1]:
            with_headers.append(name)
    candidates = with_headers or filled
    if not candidates:
        if hidden := [name for name in names if name not in visible]:
            text = (
                f"{file.name} has nothing on its visible sheets; choose one of {', '.join(hidden)}"
            )
            raise ValueError(MessageWithOptions(text, sheet="NAME"))
        raise ValueError(f"{file.name} is empty")
    if len(candidates) > 1:
        raise ValueError(
            MessageWithOptions(
                f"{file.name} has tables on the sheets {', '.join(candidates)}; choose a sheet",
                sheet="NAME",
            )
        )
    if len(filled) > 1:
        file.notify(
            MessageWithOptions(
                f"{file.name}: read the sheet {candidates[0]}; another can be chosen", sheet="NAME"
            )
        )
    return candidates[0]


def _as_text(cell: object) -> str:
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float):
        return f"{cell:.15g}"  # The digits that a spreadsheet keeps.
    return cell.isoformat() if isinstance(cell, datetime.date | datetime.time) else str(cell)
