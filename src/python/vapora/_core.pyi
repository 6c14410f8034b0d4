from collections.abc import Callable, Sequence
from enum import Enum
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

_Floats: TypeAlias = NDArray[np.float64]
_Ints: TypeAlias = NDArray[np.integer[Any]]
_Codes: TypeAlias = NDArray[np.int32]
_Bools: TypeAlias = NDArray[np.bool_]
_Atoms: TypeAlias = tuple[int, ...]

MOST_CHARACTERS: int
MOST_ATOMS: int
MOST_RINGS: int

def instruction_set() -> str: ...
def instruction_sets() -> list[str]: ...

# Structures
class Dialect(Enum):
    user = ...
    normalized = ...

class Molecule:
    # Label, atomic number, aromatic, hydrogens, charge, ring size, and bonds as (to, order, in a
    # ring).
    def atoms(self) -> list[tuple[int, int, bool, int, int, int, list[tuple[int, int, bool]]]]: ...

class Model: ...
class Identity(Model): ...

def read_molecule(
    text: str, dialect: Dialect, for_methods: bool = True
) -> Molecule | str | None: ...
def screen(
    structures: tuple[object, ...],
    normalize: Callable[[list[int]], list[tuple[str, str]]],
    models: Sequence[Model],
    in_turn: bool,
    threads: int,
    /,
) -> tuple[_Floats, _Codes, list[tuple[_Floats, _Codes, _Codes]], list[str]]: ...

# Groups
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
    def __init__(self, subject: int, least: int, most: int, /) -> None: ...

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
        /,
    ) -> None: ...

class Table:
    def __init__(self, rows: Sequence[Row], /) -> None: ...
    def explain(
        self, molecule: Molecule, /
    ) -> tuple[list[tuple[int, int, float]], list[tuple[int, _Atoms]]] | None: ...

class Note:
    def __init__(self, refusal: str, caution: str, /) -> None: ...

class GroupModel(Model):
    def __init__(
        self, table: Table, values: _Floats, notes: Sequence[Note], uncovered: str, /
    ) -> None: ...

def find_pattern(smarts: str, molecules: Sequence[Molecule], /) -> list[list[_Atoms]]: ...

# The network
class NetworkModel(Model):
    def __init__(
        self,
        weights: NDArray[np.float32],
        layers: int,
        familiar: Sequence[int],
        elements: Sequence[int],
        /,
    ) -> None: ...

def graph_of(molecule: Molecule, /) -> tuple[list[list[int]], list[list[int]]]: ...

# Curves
class Quantity(Enum):
    pressure = ...
    enthalpy = ...
    temperature = ...

class CurveSet:
    def __init__(
        self,
        equation: str,
        parameters: _Floats,
        is_void: _Bools,
        usual: _Floats,
        ceiling: _Floats,
        shift: _Floats,
        threads: int,
        /,
    ) -> None: ...
    def ranges(self) -> _Floats: ...
    def pairs(
        self, quantity: Quantity, index: _Ints, x: _Floats, out: _Floats, threads: int
    ) -> int: ...
    def grid(self, quantity: Quantity, x: _Floats, out: _Floats, threads: int) -> int: ...
    def pressure_at(self, t: float, /) -> float: ...

# Fits
def fit_curves(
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
    /,
) -> tuple[_Floats, _Floats, _Floats, NDArray[np.uint8], _Floats, _Bools]: ...
def minimize(
    system: Callable[[_Floats], _Floats | None], residuals: int, start: _Floats, tolerance: float, /
) -> tuple[_Floats, _Floats]: ...

class GroupRegression:
    def __init__(self, counts: _Floats, unknowns: _Ints, index: _Ints, /) -> None: ...
    def solve(
        self, basis: _Floats, target: _Floats, weights: _Floats, prior: _Floats, /
    ) -> tuple[_Floats, _Floats, _Floats]: ...
