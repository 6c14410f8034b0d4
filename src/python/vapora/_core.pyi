from collections.abc import Callable, Sequence
from enum import Enum, IntEnum
from typing import Any, TypeAlias, TypedDict

import numpy as np
from numpy.typing import NDArray

_Floats: TypeAlias = NDArray[np.float64]
_Ints: TypeAlias = NDArray[np.integer[Any]]
_Codes: TypeAlias = NDArray[np.int32]
_Bools: TypeAlias = NDArray[np.bool_]
_Atoms: TypeAlias = tuple[int, ...]

_Records: TypeAlias = NDArray[Any]  # Structured, with the fields of a C++ struct.

MOST_CHARACTERS: int
MOST_ATOMS: int
MOST_RINGS: int

def instruction_set() -> str: ...
def instruction_sets() -> list[str]: ...

# Structures
class Dialect(Enum):
    user = ...
    normalized = ...

class _Bond(TypedDict):
    to: int
    order: int
    in_ring: bool

class _Atom(TypedDict):
    label: int
    element: int
    aromatic: bool
    hydrogens: int
    charge: int
    ring_size: int
    bonds: list[_Bond]

class Molecule:
    def atoms(self) -> list[_Atom]: ...

class Model: ...
class Identity(Model): ...

def read_molecule(
    text: str, dialect: Dialect, for_methods: bool = True
) -> Molecule | str | None: ...
def is_invalid(text: str) -> bool: ...
def is_smiles(text: str) -> bool: ...

class _Output(TypedDict):
    values: _Floats
    refusals: _Codes
    cautions: _Codes

class _Screening(TypedDict):
    descriptors: _Records
    refusals: _Codes
    outputs: list[_Output]
    messages: list[str]

def screen(
    *,
    structures: tuple[object, ...],
    normalize: Callable[[list[int]], list[tuple[str, str]]],
    models: Sequence[Model],
    in_turn: bool,
    threads: int,
) -> _Screening: ...

# Files
def read_sdf(text: bytes, is_last: bool) -> dict[str, Any]: ...
def list_sdf_fields(text: bytes, is_last: bool) -> dict[str, Any]: ...

# Groups
class Builtin(IntEnum):
    molecule = ...
    atoms = ...
    carbons = ...
    hydrogens = ...
    rings = ...
    aromatic_rings = ...
    aliphatic_rings = ...
    ring_systems = ...
    skeleton = ...

class RowKind(Enum):
    group = ...
    correction = ...
    side = ...
    total = ...
    pair = ...

class Scale(Enum):
    one = ...
    once = ...
    atoms = ...
    per_atom = ...
    per_partner = ...

class Condition:
    def __init__(self, subject: int, least: int, most: int) -> None: ...

class Row:
    def __init__(
        self,
        name: str,
        kind: RowKind,
        patterns: Sequence[str],
        priority: float,
        classes: Sequence[int],
        scale: Scale,
        conditions: Sequence[Condition],
    ) -> None: ...

class _Term(TypedDict):
    row: int
    count: int
    weight: float

class _Fragment(TypedDict):
    row: int
    atoms: _Atoms

class _Fragmentation(TypedDict):
    terms: list[_Term]
    fragments: list[_Fragment]

class Table:
    def __init__(self, rows: Sequence[Row], /) -> None: ...
    def explain(self, molecule: Molecule, /) -> _Fragmentation | None: ...

class Note:
    def __init__(self, refusal: str = "", caution: str = "") -> None: ...

class GroupModel(Model):
    def __init__(
        self, table: Table, values: _Floats, notes: Sequence[Note], uncovered: str
    ) -> None: ...

def find_pattern(smarts: str, molecules: Sequence[Molecule], /) -> list[list[_Atoms]]: ...

# Banks
class Match(Enum):
    isotopologue = 1
    more_specific = 2
    other_isomer = 4

class Catalog(Model):
    entry_column: int
    flags_column: int
    def __init__(self, structures: Sequence[str]) -> None: ...
    def similarities(self, molecule: Molecule) -> _Floats: ...

# The network
TRAITS: tuple[str, ...]
BOND_KINDS: tuple[str, ...]
NETWORK_WIDTH: int

class NetworkModel(Model):
    polar_column: int
    def __init__(
        self,
        *,
        members: Sequence[dict[str, NDArray[np.float32]]],
        layers: int,
        outputs: int,
        familiar: Sequence[int],
        elements: Sequence[int],
    ) -> None: ...
    def output_column(self, member: int, output: int) -> int: ...
    def size_column(self, member: int) -> int: ...

def graph_of(molecule: Molecule, /) -> dict[str, list[int]]: ...

# Curves
EQUATION_PARAMETERS: dict[str, tuple[str, ...]]

class Quantity(Enum):
    pressure = ...
    enthalpy = ...
    temperature = ...

class CurveSet:
    def __init__(
        self,
        *,
        blocks: tuple[object, ...],
        is_void: _Bools,
        t_branch: _Floats,
        t_max: _Floats,
        shift: _Floats | None,
        extras: dict[str, _Floats],
        threads: int,
    ) -> None: ...
    def ranges(self) -> _Records: ...
    def pairs(
        self, quantity: Quantity, index: _Ints, x: _Floats, out: _Floats, threads: int
    ) -> int: ...
    def grid(self, quantity: Quantity, x: _Floats, out: _Floats, threads: int) -> int: ...
    def pressure_at(self, t: float, /) -> float: ...

# Fits
FIT_OUTCOMES: dict[str, int]

def fit_curves(
    *,
    equation: str,
    index: _Ints,
    t: _Floats,
    p: _Floats,
    weights: _Floats,
    parameters: _Floats,
    is_free: _Bools,
    lower: _Floats,
    upper: _Floats,
    robust: bool,
    threads: int,
) -> dict[str, Any]: ...
def minimize(
    system: Callable[[_Floats], _Floats | None], residuals: int, start: _Floats, tolerance: float
) -> dict[str, _Floats]: ...

class GroupRegression:
    def __init__(self, counts: _Floats, unknowns: _Ints, index: _Ints) -> None: ...
    def solve(
        self, basis: _Floats, target: _Floats, weights: _Floats, prior: _Floats
    ) -> dict[str, _Floats]: ...
