"""The coefficients of a batch of curves: a block for each equation, and the rows that it serves."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from vapora import _core
from vapora._base.arrays import Floats, Ints, side_by_side


@dataclass(frozen=True)
class Block:
    equation: str
    parameters: Floats  # A row for each curve, and a column for each of `names`.
    rows: Ints | None = None  # Their places in the batch. None for all, in order.
    covariance_root: Floats | None = None  # Of a fit: for each curve, L with covariance L L'.

    @classmethod
    def of(cls, equation: str, size: int, values: Mapping[str, ArrayLike]) -> "Block":
        names = _core.EQUATION_PARAMETERS[equation]
        return cls(equation, side_by_side(size, *(values[name] for name in names)))

    @property
    def names(self) -> tuple[str, ...]:
        return _core.EQUATION_PARAMETERS[self.equation]

    @property
    def by_name(self) -> dict[str, Floats]:
        return dict(zip(self.names, self.parameters.T, strict=True))

    @property
    def members(self) -> Ints:
        return np.arange(len(self.parameters)) if self.rows is None else self.rows

    def pick(self, curves: Ints, rows: Ints | None) -> "Block":
        """Some of its curves, to serve these rows."""
        root = None if self.covariance_root is None else self.covariance_root[curves]
        return Block(self.equation, self.parameters[curves], rows, root)


Blocks = tuple[Block, ...]


def take_blocks(blocks: Blocks, rows: Ints) -> Blocks:
    if len(blocks) == 1:
        return (blocks[0].pick(rows, None),)
    size = sum(len(block.parameters) for block in blocks)
    parts = []
    for block in blocks:
        places = np.full(size, -1)
        places[block.members] = np.arange(len(block.parameters))
        own = np.flatnonzero(places[rows] >= 0)
        parts.append(block.pick(places[rows[own]], own))
    return _joined(parts)


def put_blocks(blocks: Blocks, size: int, rows: Ints, others: Blocks) -> Blocks:
    """A copy in which the others' curves serve these rows."""
    stays = np.ones(size, bool)
    stays[rows] = False
    parts = []
    for block in blocks:
        kept = np.flatnonzero(stays[block.members])
        parts.append(block.pick(kept, block.members[kept]))
    parts += [Block(b.equation, b.parameters, rows[b.members], b.covariance_root) for b in others]
    return _joined(parts)


def _joined(parts: Sequence[Block]) -> Blocks:
    """One block for each equation that has curves. Those of a fit stay apart."""
    by_kind: dict[object, list[Block]] = {}
    for place, part in enumerate(part for part in parts if len(part.parameters)):
        kind = part.equation if part.covariance_root is None else place
        by_kind.setdefault(kind, []).append(part)
    blocks = [
        Block(
            same[0].equation,
            np.concatenate([part.parameters for part in same]),
            np.concatenate([part.members for part in same]).astype(np.int64),
            same[0].covariance_root,
        )
        for same in by_kind.values()
    ]
    if len(blocks) > 1:
        return tuple(blocks)
    only = (blocks or parts)[0]
    return (only.pick(np.argsort(only.members, kind="stable"), None),)
