"""Opens a file of any supported format, gzipped or not, or standard input."""

import dataclasses
import gzip
import importlib
import os
import shutil
import sys
import tempfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, cast

from vapora._io.formats import READERS, ReadOptions, format_of
from vapora._io.source import File, Source


@contextmanager
def open_source(
    path: str, options: ReadOptions, notify: Callable[[str], None], name: str = ""
) -> Iterator[Source]:
    """`-` is standard input. `name` stands for the path in messages."""
    name, location = name or ("standard input" if path == "-" else path), path
    with ExitStack() as stack:
        raw = sys.stdin.buffer if path == "-" else stack.enter_context(Path(path).open("rb"))
        if path == "-" or not raw.seekable():
            location = str(Path(stack.enter_context(tempfile.TemporaryDirectory())) / "input")
            spool = stack.enter_context(Path(location).open("w+b"))
            shutil.copyfileobj(raw, spool)
            spool.seek(0)
            raw = spool
        size = os.fstat(raw.fileno()).st_size
        stream = (
            cast(IO[bytes], gzip.GzipFile(fileobj=raw))
            if _start(raw).startswith(b"\x1f\x8b")
            else raw
        )
        try:
            options = dataclasses.replace(
                options, format=_choose_format(path, _start(stream), options)
            )
            module, function = READERS[str(options.format)]
            reader = getattr(importlib.import_module(f"vapora._io.{module}"), function)
            source: Source = reader(File(name, stream, options, notify, stack))
            yield dataclasses.replace(
                source,
                progress=lambda: 1.0 if raw.closed else raw.tell() / max(size, 1),
                reopen=lambda: open_source(location, options, lambda message: None, name),
            )
        except (EOFError, gzip.BadGzipFile, zlib.error) as error:
            raise ValueError(f"{name} is damaged or cut short: {error}") from None


def _start(stream: IO[bytes]) -> bytes:
    start = stream.read(1 << 16)
    stream.seek(0)
    return start


def _choose_format(path: str, start: bytes, options: ReadOptions) -> str:
    if options.format is not None:
        chosen = format_of(f"file.{options.format}")
        if chosen is None:
            raise ValueError(
                f"there is no format {options.format!r}; choose from {', '.join(READERS)}"
            )
        return chosen
    if start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return "xlsx"
    if start.startswith(b"PAR1"):
        return "parquet"
    promised = format_of(path)
    if promised is None or path.lower().endswith(".xls"):  # Programs often name plain text .xls.
        return _sniff_text(start)
    return promised


def _sniff_text(start: bytes) -> str:
    from vapora._chem.structures import is_structure
    from vapora._io.headers import recognize

    if start.lstrip(b"\xef\xbb\xbf \r\n").startswith(b"<?xml"):
        return "xml"
    if start.lstrip(b"\xef\xbb\xbf \r\n").startswith(b"{"):
        return "json"
    if b"M  END" in start:
        return "sdf"
    words = start.decode("utf-8-sig", "replace").split(maxsplit=1)
    is_header = not words or recognize(words[0].partition(",")[0]) is not None
    return "smi" if not is_header and is_structure(words[0]) else "csv"
