"""Feeds arrays of any type and layout to the core's kernels, without copying large ones whole."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from vapora._base.arrays import Floats, Ints

Result = TypeVar("Result")
# From plain arrays: the inputs, the curve of each or else None for a grid, and those to fill.
Kernel = Callable[[Floats, Ints | None, Sequence[NDArray[Any]]], Result]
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


def _is_plain(array: NDArray[Any], dtype: Any) -> bool:
    return array.dtype == dtype and array.flags.c_contiguous and array.flags.aligned


def evaluate(
    kernel: Kernel[Result], x: NDArray[Any], index: Ints | None, outs: Sequence[NDArray[Any]]
) -> list[Result]:
    """Fills `outs`, in one call of the kernel or several, and returns what those do."""
    out, kind = outs[0], outs[0].dtype.newbyteorder("=")
    if index is None:
        shares = np.may_share_memory(x, out)
        x = np.array(x, np.float64, order="C", copy=True if shares or not x.flags.aligned else None)
        if _is_plain(out, kind):
            return [kernel(x, None, outs)]
        result = np.empty(out.shape, kind)
        found = kernel(x, None, [result])
        out[...] = result
        return [found]

    if (
        index.shape == x.shape
        and all((_is_plain(index, np.int64), _is_plain(x, np.float64), _is_plain(out, kind)))
        and not np.may_share_memory(out, index)
        and (out is x or not np.may_share_memory(out, x))
    ):
        return [kernel(x, index, outs)]
    modes = ["readonly", "readonly", *["writeonly"] * len(outs)]
    access: Any = [[mode, "contig", "aligned"] for mode in modes]
    pieces = np.nditer(
        [index, x, *outs],
        flags=["buffered", "external_loop", "copy_if_overlap", "zerosize_ok"],
        op_flags=access,
        op_dtypes=[np.int64, np.float64, *[kind] * len(outs)],
        casting="same_kind",
        buffersize=_BUFFER,
    )
    with pieces:
        return [kernel(values, rows, to) for rows, values, *to in pieces]
