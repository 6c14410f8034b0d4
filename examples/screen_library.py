"""Ranks compounds by their vapour pressure at 20 °C, and says which are surely above 10 Pa."""

import warnings
from pathlib import Path

import polars as pl

import vapora

T, THRESHOLD = 293.15, 10.0

library = vapora.read_table(Path(__file__).with_name("solvents.csv"))
with warnings.catch_warnings(action="ignore", category=vapora.VaporaWarning):  # Listed below.
    curves = vapora.predict(library["smiles"], tb=library["tb_K"])

low, high = curves.interval(T, level=0.9)
table = curves.to_frame(T).with_columns(library["name"], low=low, high=high)
verdict = (
    pl.when(pl.col("low") > THRESHOLD)
    .then(pl.lit("volatile"))
    .when(pl.col("high") < THRESHOLD)
    .then(pl.lit("not volatile"))
    .otherwise(pl.lit("measure it"))
)

ranked = table.filter(curves.ok).with_columns(verdict=verdict).sort("pressure_Pa", descending=True)
for name, pressure, word in ranked.select("name", "pressure_Pa", "verdict").iter_rows():
    print(f"{name:20} {pressure:10.3g} Pa  {word}")
for name, reason in table.filter(~curves.ok).select("name", "reason").iter_rows():
    print(f"{name:20} refused: {reason}")
