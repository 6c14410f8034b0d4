"""Feeds arrays of any type and layout to the core's kernels, without copying large ones whole."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from vapora import _core
from vapora._base.arrays import Floats, Ints

Ranges = NDArray[Any]  # For each curve, the temperatures "low" and "high" at which it ends.
_BUFFER = 1 << 17


def prepare_output(out: Floats | None, shape: tuple[int, ...]) -> Floats:
    if out is None:
        return np.empty(shape)
    if not isinstance(out, np.ndarray) or out.dtype.newbyteorder("=") != np.float64:
        raise TypeError("out must be a NumPy array of float64")
    if out.shape != shape:
        raise ValueError(f"out has shape {out.shape}, but the result has shape {shape}")
    if not out.flags.writeable:
        raise ValueError("out is read-only")
    return out


def _is_plain(array: NDArray[Any], dtype: type) -> bool:
    return array.dtype == dtype and array.flags.c_contiguous and array.flags.aligned


def evaluate_pairs(
    curves: _core.CurveSet,
    quantity: _core.Quantity,
    index: Ints,
    x: NDArray[Any],
    out: Floats,
    threads: int,
) -> int:
    """Fills `out`, and returns how many inputs were out of range."""
    if (
        index.shape == x.shape
        and all((_is_plain(index, np.int64), _is_plain(x, np.float64), _is_plain(out, np.float64)))
        and not np.may_share_memory(out, index)
        and (out is x or not np.may_share_memory(out, x))
    ):
        return curves.pairs(quantity, index, x, out, threads)

    access: Any = [[mode, "contig", "aligned"] for mode in ("readonly", "readonly", "writeonly")]
    pieces = np.nditer(
        [index, x, out],
        flags=["buffered", "external_loop", "copy_if_overlap", "zerosize_ok"],
        op_flags=access,
        op_dtypes=[np.int64, np.float64, np.float64],
        casting="same_kind",
        buffersize=_BUFFER,
    )
    with pieces:
        return sum(curves.pairs(quantity, i, values, to, threads) for i, values, to in pieces)


def evaluate_grid(
    curves: _core.CurveSet, quantity: _core.Quantity, x: NDArray[Any], out: Floats, threads: int
) -> int:
    """Fills `out`, and returns how many inputs were out of range."""
    shares = np.may_share_memory(x, out)
    x = np.array(x, np.float64, order="C", copy=True if shares or not x.flags.aligned else None)
    if _is_plain(out, np.float64):
        return curves.grid(quantity, x, out, threads)
    result = np.empty(out.shape)
    outside = curves.grid(quantity, x, result, threads)
    out[...] = result
    return outside


def each(curves: _core.CurveSet, quantity: _core.Quantity, x: Floats, threads: int) -> Floats:
    """Each curve at its own input, with no warning."""
    out = np.empty(len(x))
    curves.pairs(quantity, np.arange(len(x), dtype=np.int64), x, out, threads)
    return out
