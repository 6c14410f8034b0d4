"""The formats of input files, and what a user can say of one."""

from dataclasses import dataclass, field
from pathlib import Path

# Each reader's module is loaded when a file needs it, since some bring large libraries.
READERS = {
    "csv": ("text", "read_delimited"),
    "smi": ("text", "read_smi"),
    "sdf": ("sdf", "read_sdf"),
    "xlsx": ("workbook", "read_workbook"),
    "xml": ("markup", "read_xml"),
    "json": ("markup", "read_json"),
    "parquet": ("parquet", "read_parquet"),
}
_ALIASES = {
    "tsv": "csv",
    "txt": "csv",
    "tab": "csv",
    "smiles": "smi",
    "ism": "smi",
    "sd": "sdf",
    "mol": "sdf",
    "xls": "xlsx",
    "xlsm": "xlsx",
    "pq": "parquet",
}


def format_of(path: str) -> str | None:
    """The format that a file's name promises."""
    suffix = Path(path.lower().removesuffix(".gz")).suffix.removeprefix(".")
    return _ALIASES.get(suffix, suffix if suffix in READERS else None)


@dataclass(frozen=True)
class ReadOptions:
    """What the user says of a file, to settle what the file leaves open."""

    format: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    columns: dict[str, str] = field(default_factory=dict)  # A header for a role, or "none".
    units: dict[str, str] = field(default_factory=dict)  # A unit for a role.

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise ValueError(f"the decimal mark must be '.' or ',', not {self.decimal!r}")
