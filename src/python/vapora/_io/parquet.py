"""Parquet files, whose columns keep their types."""

from collections.abc import Iterator

import numpy as np
import polars as pl
import pyarrow
import pyarrow.parquet

from vapora._io.headers import recognize
from vapora._io.source import BATCH_ROWS, File, Rows, Source, unique_names


def _is_supported(kind: pyarrow.DataType) -> bool:
    if isinstance(kind, pyarrow.BaseExtensionType) or pyarrow.types.is_decimal256(kind):
        return False
    return all(_is_supported(kind.field(i).type) for i in range(kind.num_fields))


def _to_frame(batch: pyarrow.RecordBatch, file: File) -> pl.DataFrame:
    columns = []
    for name, array in zip(unique_names(batch.schema.names), batch.columns, strict=True):
        if not _is_supported(array.type):
            raise ValueError(
                f"{file.name}: the column {name!r} has the type {array.type}, which cannot be "
                f"read; cast it to text or drop it"
            )
        if pyarrow.types.is_float16(array.type):
            array = array.cast(pyarrow.float32())
        column = pl.Series(name, array)
        if recognize(name) and column.dtype in (pl.Binary, pl.Categorical, pl.Enum, pl.Null):
            column = column.cast(pl.String)
        elif (found := recognize(name)) and not found.role.dimension and column.dtype.is_nested():
            raise ValueError(
                f"{file.name}: the column {name!r} has the type {array.type}; give one text in "
                f"each cell"
            )
        columns.append(column)
    return pl.DataFrame(columns)


def read_parquet(file: File) -> Source:
    def batches() -> Iterator[Rows]:
        done = 0
        try:
            parquet = pyarrow.parquet.ParquetFile(
                file.stream, pre_buffer=False, buffer_size=1 << 20
            )
            for batch in parquet.iter_batches(BATCH_ROWS, use_threads=False):
                yield Rows(_to_frame(batch, file), np.arange(len(batch)) + done + 1)
                done += len(batch)
            if done == 0:
                yield Rows(_to_frame(parquet.schema_arrow.empty_table(), file), np.arange(0))
        except (pyarrow.ArrowException, OSError, pl.exceptions.PolarsError) as error:
            raise ValueError(f"{file.name} is not a readable Parquet file: {error}") from None

    rest = batches()
    return Source(file.name, next(rest), rest, is_plain=True)
