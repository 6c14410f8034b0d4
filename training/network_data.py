"""The measurements in the data folder, as examples for the network."""

from pathlib import Path

import numpy as np
import polars as pl

import vapora
from training.scoring import bucket, read, unflagged
from vapora._base.points import Points
from vapora._chem.structures import screen
from vapora._curves.solids import WALDEN_ENTROPY, fusion_shift
from vapora._fitting.training.graphs import Graph
from vapora._fitting.training.loop import STEP_TEMPERATURES, Examples, Step

MOST_POINTS = 10  # Of one compound from one kind of source.
# The weight of all of a compound's points from each kind of source.
WEIGHTS = {
    "measured": 1.0,
    "curve": 1.0,
    "boiling": 0.7,
    "low volatility": 0.7,
    "room": 0.4,
    "solid": 0.3,
    "room solid": 0.2,
    "critical": 0.1,
}
CURVE_BESIDE_MEASUREMENTS = 0.3
SERIES = (
    "C{}C",
    "C{}CO",
    "OC(=O){}C(=O)O",
    "C{}C(=O)O",
    "OC{}CO",
    "C{}C(=O)OC",
    "C{}C(C)=O",
    "C{}C=C",
    "C{}C=O",
)


def _points(folder: Path) -> pl.DataFrame:
    fusion = (
        unflagged(folder, "fusion.csv")
        .unique("inchikey", keep="first")
        .select("inchikey", tm="melting_point_K", hfus="hfus_J_mol")
    )

    def of_kind(
        kind: str, rows: pl.DataFrame, t: str = "temperature_K", p: str = "pressure_Pa"
    ) -> pl.DataFrame:
        return rows.select(
            "smiles",
            "inchikey",
            t=pl.col(t).cast(float),
            p=pl.col(p).cast(float),
            kind=pl.lit(kind),
        ).drop_nulls()

    def phase(rows: pl.DataFrame, name: str) -> pl.DataFrame:
        return rows.filter(pl.col("phase") == name)

    def subcooled(solid: pl.DataFrame) -> pl.DataFrame:
        rows = solid.join(fusion, on="inchikey").filter(pl.col("t") < pl.col("tm") + 1)
        shift = fusion_shift(
            rows["tm"].to_numpy(), rows["hfus"].fill_null(WALDEN_ENTROPY * rows["tm"]).to_numpy()
        )
        return rows.with_columns(
            p=rows["p"] / np.exp(shift.a + shift.b / rows["t"].to_numpy())
        ).select(solid.columns)

    measured, room = unflagged(folder, "points.csv"), unflagged(folder, "vp298.csv")
    sublimation = read(folder, "curves.csv").filter(pl.col("flag") == "sublimation curve")
    boiling = unflagged(folder, "boiling_points.csv").with_columns(pressure_Pa=101_325)
    return pl.concat(
        [
            of_kind("measured", phase(measured, "liquid")),
            of_kind("curve", phase(unflagged(folder, "curves.csv"), "liquid")),
            of_kind("boiling", boiling, "boiling_point_K"),
            of_kind("low volatility", read(folder, "low_volatility.csv")),
            of_kind("room", phase(room, "liquid")),
            subcooled(
                pl.concat(
                    [of_kind("solid", phase(measured, "solid")), of_kind("solid", sublimation)]
                )
            ),
            subcooled(of_kind("room solid", phase(room, "solid"))),
            of_kind("critical", unflagged(folder, "critical.csv"), "Tc_K", "Pc_Pa"),
        ]
    )


def _thinned_and_weighted(points: pl.DataFrame) -> pl.DataFrame:
    source = ("inchikey", "kind")
    place = (
        pl.int_range(pl.len()).over(source)
        * (MOST_POINTS - 1)
        // (pl.len().over(source) - 1).clip(1)
    )
    points = (
        points.sort("inchikey", "kind", "t", "p")
        .with_columns(place=place)
        .unique([*source, "place"], keep="first", maintain_order=True)
    )
    is_measured = (pl.col("kind") == "measured").sum().over("inchikey") >= 3
    weight = (
        pl.when((pl.col("kind") == "curve") & is_measured)
        .then(CURVE_BESIDE_MEASUREMENTS)
        .when((pl.col("kind") == "measured") & ~is_measured)
        .then(WEIGHTS["room"])
        .otherwise(pl.col("kind").replace_strict(WEIGHTS))
    )
    return points.with_columns(weight=weight / pl.len().over(source))


def _steps() -> list[Step]:
    """Where there are no data, two group methods teach how the pressure falls along a series."""
    pairs = [
        (pattern.format("C" * n), pattern.format("C" * (n + 6)))
        for pattern in SERIES
        for n in range(16, 60, 2)
    ]
    pairs += pairs[: 3 * 22]  # Alkanes, alkanols and diacids count double.
    polyols = [("OC" + "C(O)" * n + "CO", "OC" + "C(O)" * (n + 1) + "CO") for n in range(1, 10)]
    pairs += polyols * 10 + polyols[:1] * 30  # From glycerol on, the data alone give a steep step.
    steps = []
    for pair in pairs:
        log_p = np.mean(
            [
                np.log(vapora.predict(pair, m).pressure(STEP_TEMPERATURES))
                for m in ("simpol", "evaporation")
            ],
            axis=0,
        )
        steps.append(Step((Graph.of(pair[0]), Graph.of(pair[1])), log_p[1] - log_p[0]))
    return steps


def load_examples(folder: Path, buckets: tuple[int, ...]) -> tuple[list[str], Examples]:
    """The compounds' SMILES, and their examples."""
    points = _thinned_and_weighted(_points(folder))
    enthalpies = unflagged(folder, "hvap298.csv").select(
        "smiles", "inchikey", enthalpy="hvap298_J_mol"
    )
    compounds = (
        pl.concat([table.select("smiles", "inchikey") for table in (points, enthalpies)])
        .unique("inchikey", keep="first")
        .sort("inchikey")
    )
    readable = ~screen(tuple(compounds["smiles"]), [], 1).reason.present
    compounds = compounds.filter(
        readable & np.isin([bucket(key) for key in compounds["inchikey"]], buckets)
    )

    boiling = points.filter(pl.col("kind") == "boiling").select("inchikey", tb="t")
    for table in (boiling, enthalpies.drop("smiles")):
        compounds = compounds.join(
            table.unique("inchikey", keep="first"), on="inchikey", how="left", maintain_order="left"
        )
    points = points.join(
        compounds.with_row_index().select("inchikey", "index"), on="inchikey", maintain_order="left"
    )
    return compounds["smiles"].to_list(), Examples(
        [Graph.of(smiles) for smiles in compounds["smiles"]],
        Points(
            points["index"].to_numpy().astype(np.int64),
            len(compounds),
            points["t"].to_numpy(),
            points["p"].to_numpy(),
        ),
        points["weight"].to_numpy(),
        compounds["tb"].to_numpy(),
        compounds["enthalpy"].cast(float).to_numpy(),
        _steps(),
    )
