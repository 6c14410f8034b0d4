"""The habits of tables that are kept by hand: summary rows, names given once, and phase labels."""

import numpy as np
import polars as pl

from vapora._base.arrays import Bools
from vapora._base.errors import Hinted, shorten
from vapora._base.notes import Notes
from vapora._io.columns import SUMMARY
from vapora._io.phase_labels import PhaseLabel, read_phase


def as_text(column: pl.Series) -> pl.Series:
    """Without the space around it, and null where that leaves nothing."""
    text = column.cast(pl.String).str.strip_chars()
    return text.set(text == "", None)


def summary_rows(frame: pl.DataFrame) -> Notes:
    """A column in which such words are the rule says how each point was found."""
    notes = Notes.blank(len(frame))
    for column in frame.select(pl.col(pl.String)):
        is_summary = column.str.contains(SUMMARY).fill_null(False).to_numpy()
        if 2 * is_summary.sum() < len(frame) or is_summary.sum() < as_text(column).count() * 0.5:
            rows = np.flatnonzero(is_summary)
            texts = [f"it is a summary ({text.strip()})" for text in column[rows]]
            notes = notes.otherwise(Notes.blank(len(frame)).replace(rows, Notes.of(texts)))
    return notes


def filled_down(
    table: pl.DataFrame, names: list[str], others: list[str], skipped: Bools
) -> tuple[pl.DataFrame, int]:
    """A row without any of the `names` has those of the row above. Also returns how many do.

    So it is with each blank among its `others`.
    """
    is_named = (
        table.select(pl.any_horizontal(pl.col(names).is_not_null())).to_series().to_numpy()
        & ~skipped
    )
    heads = np.maximum.accumulate(np.where(is_named, np.arange(len(table)), 0))
    if is_named.all():
        return table, 0
    block = pl.lit(pl.Series(heads))
    filled = table.with_columns(
        pl.col(names).gather(heads), *(pl.col(name).forward_fill().over(block) for name in others)
    )
    return filled, int((~is_named & is_named[heads] & ~skipped).sum())


def phases_of(labels: pl.Series, places: pl.Series) -> dict[str, pl.Series]:
    known: dict[str, PhaseLabel] = {}
    for label in labels.drop_nulls().unique(maintain_order=True):
        if (found := read_phase(label)) is None:
            text = (
                f"{places[(labels == label).arg_max() or 0]}: the phase {shorten(label, 30)!r} "
                f"is not understood; "
                "write liquid or solid, or leave the column out"
            )
            raise ValueError(Hinted(text, column="phase=none"))
        known[label] = found
    return {
        name: labels.replace_strict(
            {label: found[place] for label, found in known.items()},
            default=None,
            return_dtype=pl.String,
        )
        for place, name in enumerate(("phase", "form"))
    }
