"""Parquet files, whose columns keep their types."""

from collections.abc import Iterator

import numpy as np
import polars as pl
import pyarrow
import pyarrow.parquet

from vapora._io.source import BATCH_ROWS, File, Rows, Source


def read_parquet(file: File) -> Source:
    def batches() -> Iterator[Rows]:
        done = 0
        try:
            parquet = pyarrow.parquet.ParquetFile(
                file.stream, pre_buffer=False, buffer_size=1 << 20
            )
            for batch in parquet.iter_batches(BATCH_ROWS, use_threads=False):
                yield Rows(pl.DataFrame(batch), np.arange(len(batch)) + done + 1)
                done += len(batch)
            if done == 0:
                yield Rows(pl.DataFrame(parquet.schema_arrow.empty_table()), np.arange(0))
        except (pyarrow.ArrowException, pl.exceptions.PolarsError) as error:
            raise ValueError(f"{file.name} is not a readable Parquet file: {error}") from None

    rest = batches()
    return Source(file.name, next(rest), rest, is_plain=True)
