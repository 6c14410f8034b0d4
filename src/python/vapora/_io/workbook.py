"""Excel workbooks."""

import dataclasses
import datetime
import re
import zipfile
from collections.abc import Iterator

from python_calamine import CalamineError, CalamineWorkbook

from vapora._base.errors import Hinted
from vapora._io.grid import HEADER_WITHIN, Cells, find_header, read_grid
from vapora._io.source import BATCH_ROWS, File, Source

MOST_UNPACKED_BYTES = 500_000_000
MOST_CELLS = 50_000_000  # In the rectangle around a sheet's cells, which is held in memory whole.


def read_workbook(file: File) -> Source:
    try:
        _check_size(file)
        book = CalamineWorkbook.from_filelike(file.stream)
        name = _choose_sheet(book, file)
        rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    except (CalamineError, zipfile.BadZipFile) as error:
        raise ValueError(f"{file.name} is not a readable workbook: {error}") from None

    def chunks() -> Iterator[Cells]:
        for start in range(0, len(rows), BATCH_ROWS):
            texts = [[_as_text(cell) for cell in row] for row in rows[start : start + BATCH_ROWS]]
            yield Cells.of(
                texts, range(start + 1, start + len(texts) + 1), start + BATCH_ROWS >= len(rows)
            )

    source = read_grid(file, chunks())
    is_plain = source.is_plain and len(book.sheet_names) == 1 and _holds_only_values(file)
    return dataclasses.replace(source, is_plain=is_plain)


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
    return rows * sum((letter - 64) * 26**place for place, letter in enumerate(reversed(last)))


def _choose_sheet(book: CalamineWorkbook, file: File) -> str:
    names, wanted = book.sheet_names, file.options.sheet
    if wanted is not None:
        for place, name in enumerate(names, 1):
            if wanted.casefold() == name.casefold() or (
                wanted == str(place) and wanted not in names
            ):
                return name
        raise ValueError(f"{file.name} has no sheet {wanted!r}; its sheets are {', '.join(names)}")

    filled, with_headers = [], []
    for name in names:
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
        raise ValueError(f"{file.name} is empty")
    if len(candidates) > 1:
        raise ValueError(
            Hinted(
                f"{file.name} has tables on the sheets {', '.join(candidates)}; choose a sheet",
                sheet="NAME",
            )
        )
    if len(filled) > 1:
        file.notify(
            Hinted(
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
