"""The measurements behind the shipped bank: the data folder's, and what `chemicals` adds to them.

Nothing here may reach an estimator, since `chemicals` holds compounds that accuracy is judged on.
"""

import functools
import tempfile
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import chemicals.identifiers
import numpy as np
import polars as pl
from py2opsin import py2opsin

import vapora
from training.scoring import read, unflagged
from vapora._base.errors import StructureError
from vapora._base.units import ATMOSPHERE
from vapora._chem.isomers import Compound, compound_of
from vapora._chem.names import as_cas
from vapora._chem.structures import read_molecule

CHEMICALS = Path(chemicals.__file__).parent
WEBBOOK = "Misc/webbook_constants.tsv"
CRC_ORGANIC = "Misc/Physical Constants of Organic Compounds.csv"
# The relative error of a series at one atmosphere, which sets its weight.
ERRORS = {
    "ThermoML": 0.015,
    "Landolt-Börnstein": 0.025,
    "NIST WebBook": 0.03,
    **dict.fromkeys(("Perry", "Poling", "McGarry", "VDI PPDS"), 0.015),
    "boiling point": 0.02,
    "measured": 0.045,
    "extrapolated": 0.07,
    "low volatility": 0.07,
}
_POINT = ("smiles", "t", "p", "is_solid", "source", "error")


@dataclass(frozen=True)
class Correlations:
    key: str  # With the CAS number, the data folder's `curve_id`.
    source: str
    file: str
    equation: str
    columns: str  # Ours, each with the table's if that differs.
    base: float | str = "e"


_ANTOINE, _WAGNER = "A B C t_min=Tmin t_max=Tmax", "A B C D tc=Tc pc=Pc"
_CORRELATIONS = (
    Correlations("landolt", "Landolt-Börnstein", "Landolt_antoine_V20", "antoine", _ANTOINE),
    Correlations(
        "landolt_solid", "Landolt-Börnstein", "Landolt_antoine_sublimation_V20", "antoine", _ANTOINE
    ),
    Correlations("poling_antoine", "Poling", "Antoine Collection Poling", "antoine", _ANTOINE, 10),
    Correlations(
        "poling_wagner",
        "Poling",
        "Wagner Collection Poling",
        "wagner-2.5-5",
        _WAGNER + " t_min=Tmin t_max=Tc",
    ),
    Correlations(
        "mcgarry",
        "McGarry",
        "Wagner Original McGarry",
        "wagner-3-6",
        _WAGNER + " t_min=Tmin t_max=Tc",
    ),
    Correlations(
        "vdi",
        "VDI PPDS",
        "VDI PPDS Boiling temperatures at different pressures",
        "wagner-2.5-5",
        _WAGNER + " t_min=Tm t_max=Tc",
    ),
    Correlations(
        "perry",
        "Perry",
        "Table 2-8 Vapor Pressure of Inorganic and Organic Liquids",
        "dippr101",
        "A=C1 B=C2 C=C3 D=C4 E=C5 t_min=Tmin t_max=Tmax",
    ),
    Correlations(
        "webbook",
        "NIST WebBook",
        "",
        "antoine",
        "A=AntoineA B=AntoineB C=AntoineC t_min=AntoineTmin t_max=AntoineTmax",
    ),
)
# For each constant: its table and column in the data folder, and then those in `chemicals`.
_CONSTANTS = {
    "tb": (
        "boiling_points.csv",
        "boiling_point_K",
        "source",
        ((CRC_ORGANIC, "Tb", "CRC"), (WEBBOOK, "Tb", "NIST WebBook")),
    ),
    "tm": (
        "fusion.csv",
        "melting_point_K",
        "melting_point_source",
        (
            (CRC_ORGANIC, "Tm", "CRC"),
            ("Phase Change/OpenNotebook Melting Points.tsv", "Tm", "Open Notebook"),
            ("Misc/Physical Constants of Inorganic Compounds.csv", "Tm", "CRC"),
            (WEBBOOK, "Tm", "NIST WebBook"),
        ),
    ),
    "hfus": (
        "fusion.csv",
        "hfus_J_mol",
        "hfus_source",
        (("Phase Change/CRC Handbook Heat of Fusion.tsv", "Hfus", "CRC"),),
    ),
    **{
        name.lower(): (
            "critical.csv",
            f"{name}_{unit}",
            f"{name}_source",
            (
                ("Critical Properties/IUPACOrganicCriticalProps.tsv", name, "IUPAC"),
                ("Critical Properties/CRCCriticalOrganics.tsv", name, "CRC"),
            ),
        )
        for name, unit in (("Tc", "K"), ("Pc", "Pa"))
    },
}
_NAMED = ("curve_coefficients.csv", "boiling_points.csv", "critical.csv", "fusion.csv", "vp298.csv")


@functools.cache
def compound(structure: str | None) -> Compound | None:
    """None for what is not one neutral molecule of the elements that the core knows."""
    try:
        read_molecule(structure)
        return compound_of(structure)
    except StructureError:
        return None


def from_opsin(names: Iterable[str]) -> dict[str, str]:
    """The structures of those names that are systematic."""
    distinct = sorted({name for name in names if name and name.isprintable()})
    with tempfile.TemporaryDirectory() as scratch, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        found = py2opsin(
            [name.replace("’", "'") for name in distinct], tmp_fpath=f"{scratch}/names.txt"
        )
    return {name: smiles for name, smiles in zip(distinct, found, strict=True) if smiles}


@functools.cache
def _table(file: str) -> pl.DataFrame:
    table = pl.read_csv(
        CHEMICALS / file,
        separator="\t",
        infer_schema=False,
        quote_char=None,
        truncate_ragged_lines=True,
    )
    name = next((pl.col(c) for c in ("Name", "Chemical") if c in table.columns), pl.lit(""))
    cas = pl.col("CAS").str.replace(r"^(\d+)(\d\d)(\d)$", "$1-$2-$3")
    return table.with_columns(cas=cas, name=name.str.strip_chars())


def _table_of(correlations: Correlations) -> pl.DataFrame:
    return _table(f"Vapor Pressure/{correlations.file}.tsv" if correlations.file else WEBBOOK)


def _canonical(table: pl.DataFrame) -> pl.DataFrame:
    """Without the rows that have no compound. Isotopologues would be taken for their parents."""
    found = [compound(smiles) for smiles in table["smiles"]]
    smiles = pl.Series("smiles", [each and each.smiles for each in found], pl.String)
    return table.with_columns(smiles).filter(~pl.col("smiles").str.contains(r"\[\d"))


class Sources:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        own = pl.concat(
            read(folder, name).select("smiles", "name", "cas", "flag") for name in _NAMED
        )
        self._own_names = own.filter(
            ~pl.col("flag").fill_null("").str.contains("name and structure")
        )
        tables = [
            *map(_table_of, _CORRELATIONS),
            *(_table(file) for *_, more in _CONSTANTS.values() for file, *_ in more),
        ]
        listed = pl.concat(table.select("cas", "name") for table in tables).drop_nulls("cas")
        self._other_names = listed.join(own, on="cas", how="anti").unique(maintain_order=True)
        self.by_opsin = from_opsin([*self._other_names["name"], *own["name"]])
        self._isomers = self._isomers_by_name()
        self._own_names = self._as_named(self._own_names)
        self._structures = self._resolve() | dict(
            self._own_names.select("cas", "smiles").drop_nulls().rows()[::-1]
        )

    def _isomers_by_name(self) -> dict[str, str]:
        """By CAS number, where the name says cis or trans and the table's structure does not."""
        isomers = {}
        for smiles, name, cas in (
            self._own_names.select("smiles", "name", "cas").drop_nulls().rows()
        ):
            listed, named = compound(smiles), compound(self.by_opsin.get(name))
            is_same = listed and named and listed.skeleton == named.skeleton
            if is_same and listed.is_unspecified and not named.is_unspecified:
                isomers[cas] = named.smiles
        return isomers

    def _as_named(self, table: pl.DataFrame) -> pl.DataFrame:
        cas = pl.col("cas") if "cas" in table else pl.col("curve_id").str.extract(":(.*)")
        isomer = cas.replace_strict(self._isomers, default=None, return_dtype=pl.String)
        return table.with_columns(smiles=pl.coalesce(isomer, "smiles"))

    def _resolve(self) -> dict[str, str]:
        """By CAS number. Where the number and the name tell of two skeletons, both are left."""
        database, structures = chemicals.identifiers.get_pubchem_db(), {}
        for cas, names in self._other_names.group_by("cas", maintain_order=True).agg("name").rows():
            entry = database.search_CAS(cas)
            named = [each for each in (compound(self.by_opsin.get(name)) for name in names) if each]
            numbered = compound(entry.smiles) if entry else None
            found = [*named, *([numbered] if numbered else [])]
            if len({each.skeleton for each in found}) == 1:
                structures[cas] = min(found, key=lambda each: each.is_unspecified).smiles
        return structures

    def _with_structures(self, table: pl.DataFrame) -> pl.DataFrame:
        return table.with_columns(
            smiles=pl.Series([self._structures.get(cas) for cas in table["cas"]], dtype=pl.String)
        )

    def constant(self, name: str) -> pl.DataFrame:
        """One value for each compound, with its source."""
        file, column, source, others = _CONSTANTS[name]
        own = self._as_named(read(self._folder, file)).drop_nulls(column)
        parts = [
            own.filter(pl.col("flag").is_null()).select(
                "smiles", value=pl.col(column).cast(pl.Float64), source=source
            )
        ]
        for file, column, source in others:
            table = self._with_structures(
                _table(file).join(own, on="cas", how="anti", maintain_order="left")
            )
            value = pl.col(column).cast(pl.Float64, strict=False)
            parts.append(table.select("smiles", value=value, source=pl.lit(source)))
        rows = _canonical(pl.concat(parts).filter(pl.col("value") > 0))
        # Tables that are far apart may have different crystals, or a decomposition.
        agree = pl.col("value").max() < 1.06 * pl.col("value").min()
        return rows.filter(agree.over("smiles")).unique("smiles", keep="first", maintain_order=True)

    def points(self, with_raw_points: bool) -> pl.DataFrame:
        """Every pressure, be it measured or computed from a published curve."""
        boiling = self.constant("tb").select(
            "smiles",
            t="value",
            p=pl.lit(ATMOSPHERE),
            is_solid=False,
            source="boiling point from " + pl.col("source"),
            error=ERRORS["boiling point"],
        )
        melting = dict(self.constant("tm").select("smiles", "value").rows())
        parts = [
            *self._own_points(with_raw_points),
            *(self._computed(c, melting) for c in _CORRELATIONS),
            boiling,
        ]
        rows = _canonical(
            pl.concat((part.select(_POINT) for part in parts), how="vertical_relaxed")
        )
        tm = pl.col("smiles").replace_strict(melting, default=None, return_dtype=pl.Float64)
        is_unknown = pl.col("is_solid").is_null()
        # What "boils" below its melting point sublimes, or was measured at reduced pressure.
        is_credible = ~(pl.col("source").str.starts_with("boiling") & (pl.col("t") < tm)).fill_null(
            False
        )
        return rows.with_columns(
            is_solid=pl.when(is_unknown).then(pl.col("t") < tm).otherwise("is_solid")
        ).filter(pl.col("p").is_between(1e-9, 1e8), pl.col("is_solid").is_not_null(), is_credible)

    def _own_points(self, with_raw_points: bool) -> Iterator[pl.DataFrame]:
        def rows(table: pl.DataFrame, source: pl.Expr, kind: pl.Expr) -> pl.DataFrame:
            phases = {"solid": True, "liquid": False}
            return table.with_columns(
                t="temperature_K",
                p="pressure_Pa",
                is_solid=pl.col("phase").replace_strict(phases, default=None),
                source=source,
                error=kind.replace_strict(ERRORS),
            )

        folder, flag = self._folder, pl.col("flag")
        source = pl.col("source").replace("Landolt-Boernstein", "Landolt-Börnstein")
        curves = read(folder, "curves.csv").filter(flag.is_null() | (flag == "sublimation curve"))
        yield rows(self._as_named(curves), source, source)
        yield rows(
            self._as_named(unflagged(folder, "vp298.csv")), pl.lit("PHYSPROP"), pl.col("kind")
        )
        yield rows(read(folder, "low_volatility.csv"), pl.col("source"), pl.lit("low volatility"))
        if with_raw_points:
            yield rows(
                unflagged(folder, "points.csv"), "ThermoML " + pl.col("doi"), pl.lit("ThermoML")
            )

    def _computed(self, correlations: Correlations, melting: dict[str, float]) -> pl.DataFrame:
        """Twelve points from each curve that the data folder lacks."""
        pairs = [each.split("=") for each in correlations.columns.split()]
        own = read(self._folder, "curve_coefficients.csv")["curve_id"]
        table = _table_of(correlations).filter(
            ~(f"{correlations.key}:" + pl.col("cas")).is_in(own.implode())
        )
        numbers = {pair[0]: pl.col(pair[-1]).cast(pl.Float64, strict=False) for pair in pairs}
        table = _canonical(self._with_structures(table).select("smiles", **numbers).drop_nulls())
        # The tables' curves for the longest chains were extrapolated from shorter ones.
        table = table.filter(
            pl.col("t_min") < pl.col("t_max"), ~pl.col("smiles").str.contains("C{21}")
        )
        curves = vapora.Curves.from_coefficients(
            correlations.equation, base=correlations.base, **table.drop("smiles").to_dict()
        )
        t = np.linspace(table["t_min"].to_numpy(), table["t_max"].to_numpy(), 12, axis=1)
        p = curves.pressure(t, index=np.arange(len(t))[:, None])
        tm = np.array([melting.get(smiles, np.nan) for smiles in table["smiles"]])
        is_solid = (t[:, -1] < tm + 1) | correlations.key.endswith("solid")
        is_sound = (np.diff(p, axis=1) > 0).all(axis=1) & (p[:, -1] < 3e7)
        frame = {
            "smiles": table["smiles"].gather(np.repeat(np.arange(len(t)), 12)),
            "t": t.ravel(),
            "p": p.ravel(),
            "is_solid": is_solid.repeat(12),
        }
        source = correlations.source
        return (
            pl.DataFrame(frame)
            .filter(is_sound.repeat(12))
            .with_columns(source=pl.lit(source), error=ERRORS[source])
        )

    def names(self) -> Iterator[tuple[str, str]]:
        """Pairs of a structure and a name or CAS number, the best names first."""
        database = chemicals.identifiers.get_pubchem_db()
        for cas, smiles in self._structures.items():
            if as_cas(cas) is None:
                continue
            entry = database.search_CAS(cas)
            if entry and entry.common_name and compound(entry.smiles) == compound(smiles):
                yield smiles, entry.common_name
            yield smiles, cas
        for smiles, name in self._own_names.select("smiles", "name").drop_nulls().rows():
            yield smiles, name
        for cas, name in self._other_names.rows():
            if name and cas in self._structures:
                yield self._structures[cas], name
        yield from (
            unflagged(self._folder, "points.csv")
            .select("smiles", "name")
            .unique(maintain_order=True)
            .drop_nulls()
            .rows()
        )
