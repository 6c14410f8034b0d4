"""The coefficients of a batch of curves: a block for each equation, and the rows that it serves."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from vapora import _core
from vapora._base.arrays import Floats, Ints


class Block(NamedTuple):
    equation: str
    parameters: Mapping[str, Any]  # By name: a number, or one for each curve.
    rows: Ints | None = None  # Their places in the batch. None for all, in order.
    # Of a fit: for each curve, L with covariance L L', a row for each of the equation's parameters.
    covariance_root: Floats | None = None


def blocks_of(table: _core.CurveTable) -> tuple[Block, ...]:
    blocks = []
    for found in table.blocks():
        names, numbers = _core.EQUATION_PARAMETERS[found["equation"]], found["numbers"]
        root = numbers[:, len(names) :]
        blocks.append(
            Block(
                found["equation"],
                dict(zip(names, numbers.T, strict=False)),
                found["rows"],
                root.reshape(len(root), len(names), -1) if root.size else None,
            )
        )
    return tuple(blocks)
