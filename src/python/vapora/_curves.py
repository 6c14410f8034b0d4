"""Vapour pressure curves, and all that follows from one."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vapora import _core, _status
from vapora._arrays import Floats, Ints, as_indices, as_numbers, read_only, thread_count
from vapora._curve_data import CurveData
from vapora._errors import warn
from vapora._evaluation import each, evaluate_grid, evaluate_pairs, prepare_output
from vapora._notes import Notes
from vapora._units import ATMOSPHERE

_NOT_RISING = "the coefficients give no rising curve"


class Curves:
    """The vapour pressure curves of one compound, with shape `()`, or of several, with shape `(n,)`.

    They come from `vapora.predict`, never change, and can be pickled. Units are kelvin, pascal and
    J/mol. A compound that was refused keeps its place: its results are NaN, and `reason` says why.

    A function of the curves gives every compound at every input, with shape
    `curves.shape + T.shape`. With `index`, it gives compound `index[k]` at `T[k]`.

    >>> import vapora
    >>> curves = vapora.predict(["CCCCCC", "CCO"], method="moller", tb=[341.9, 351.4])
    >>> curves.pressure([298.15, 323.15, 348.15]).shape
    (2, 3)
    >>> curves.pressure([341.9, 351.4], index=[0, 1]).round()
    array([101325., 101325.])
    """

    def __init__(self) -> None:
        raise TypeError("Curves come from vapora.predict, vapora.fit or Curves.from_coefficients")

    @classmethod
    def _of(cls, data: CurveData, single: bool, threads: int = 1) -> Self:
        curves = cls.__new__(cls)
        curves._set_up(data, single, threads)
        return curves

    def _set_up(self, data: CurveData, single: bool, threads: int) -> None:
        self._single = single
        self._compiled = data.compile(threads)
        self._ranges = self._compiled.ranges()
        data = data.refuse(Notes.where(np.isnan(self._ranges[:, 0]), _NOT_RISING))
        self._data = data.replace(caution=data.caution.only(~data.reason.present))

    @property
    def shape(self) -> tuple[int, ...]:
        return () if self._single else (len(self._data),)

    @property
    def ok(self) -> Any:
        """Whether each compound has a curve."""
        return self._shaped(~self._data.reason.present)

    @property
    def reason(self) -> Any:
        """Why each compound has no curve; "" where it has one."""
        return self._shaped(self._reasons)

    @property
    def caution(self) -> Any:
        """Why each compound's whole curve is less sure than most; otherwise ""."""
        return self._shaped(self._cautions)

    @property
    def method(self) -> Any:
        """The name of the method that gave each curve."""
        return self._shaped(self._data.method.to_array())

    @property
    def tb(self) -> Any:
        """The normal boiling points; NaN where a curve does not reach one atmosphere."""
        return self._shaped(self._boiling_points)

    @cached_property
    def _reasons(self) -> NDArray[np.object_]:
        return self._data.reason.to_array()

    @cached_property
    def _cautions(self) -> NDArray[np.object_]:
        return self._data.caution.to_array()

    @cached_property
    def _boiling_points(self) -> Floats:
        tb = self._data.or_unknown(self._data.tb)
        unknown = np.isnan(tb) & ~self._data.reason.present
        if unknown.any():
            at = np.where(unknown, ATMOSPHERE, np.nan)
            tb = np.where(unknown, each(self._compiled, _core.Quantity.temperature, at, 1), tb)
        return np.where(self._data.reason.present, np.nan, tb)

    def _shaped(self, values: NDArray[Any]) -> Any:
        return values.item() if self._single else read_only(values)

    def pressure(
        self,
        T: ArrayLike,
        *,
        index: ArrayLike | None = None,
        out: Floats | None = None,
        threads: int | None = None,
    ) -> Any:
        """The vapour pressure at T. Where the equation has no meaning it is NaN, with a warning."""
        # A solver calls with one number at a time, and should not pay for the arrays.
        if self._single and isinstance(T, float) and index is None and out is None:
            pressure = self._compiled.pressure_at(T)
            if pressure == pressure:
                return pressure
        return self._evaluate(_core.Quantity.pressure, T, index, out, threads)

    def status(self, T: ArrayLike, *, index: ArrayLike | None = None) -> tuple[Any, Any]:
        """Whether each pressure is "ok", "caution" or "failed", and the reason: two arrays of text.

        A caution marks a value outside the range that the method was validated on, or one that
        rests on little data.

        >>> import vapora
        >>> vapora.predict("CCO", method="moller", tb=351.4).status(600.0)
        ('caution', 'above the validated range (to 492 K)')
        """
        rows, t = self._points(T, index)
        _, status, reason = self._assess(rows.ravel(), t.ravel(), "temperature", thread_count(None))
        results = (notes.to_array().reshape(t.shape) for notes in (status, reason))
        first, second = (array.item() if t.ndim == 0 else array for array in results)
        return first, second

    def _points(self, x: ArrayLike, index: ArrayLike | None) -> tuple[Ints, Floats]:
        """The compound and the input of each result, as two arrays of the result's shape."""
        values = as_numbers(x, "T").astype(np.float64)
        if index is None:
            index = np.arange(len(self._data)).reshape(self.shape + (1,) * values.ndim)
        rows, values = np.broadcast_arrays(as_indices(index), values)
        return rows, values

    def _assess(
        self, rows: Ints, x: Floats, given: str, threads: int
    ) -> tuple[Floats, Notes, Notes]:
        """The other coordinate of each point, its status and the reason, with no warning."""
        y = np.empty(len(x))
        wanted = _core.Quantity.pressure if given == "temperature" else _core.Quantity.temperature
        evaluate_pairs(self._compiled, wanted, rows, x, y, threads)
        t, p = (x, y) if given == "temperature" else (y, x)
        return y, *_status.assess(self._data, self._ranges, rows, t, p, given)

    def _evaluate(
        self,
        quantity: _core.Quantity,
        x: ArrayLike,
        index: ArrayLike | None,
        out: Floats | None,
        threads: int | None,
    ) -> Any:
        inverse = quantity == _core.Quantity.temperature
        values = as_numbers(x, "P" if inverse else "T")
        workers = thread_count(threads)
        if index is None:
            result = prepare_output(out, self.shape + values.shape)
            outside = evaluate_grid(self._compiled, quantity, values, result, workers)
        else:
            rows = as_indices(index)
            try:
                shape = np.broadcast_shapes(rows.shape, values.shape)
            except ValueError:
                raise ValueError(
                    f"index has shape {rows.shape}, but its inputs have shape {values.shape}"
                ) from None
            result = prepare_output(out, shape)
            outside = evaluate_pairs(self._compiled, quantity, rows, values, result, workers)
        if outside:
            warn(
                self._describe_outside(
                    outside, result.size, "pressure" if inverse else "temperature"
                )
            )
        return result.item() if result.ndim == 0 and out is None else result

    def _describe_outside(self, count: int, total: int, given: str) -> str:
        message = f"{count} of {total} results are NaN: the {given} is outside the curve's range"
        if len(self._data) == 1:
            message += ", which runs from {:.5g} K to {:.5g} K".format(*self._ranges[0])
        return message

    def __len__(self) -> int:
        if self._single:
            raise TypeError("the curve of a single compound has no length")
        return len(self._data)

    def __bool__(self) -> bool:
        return len(self._data) > 0

    def __getitem__(self, key: Any) -> "Curves":
        """One compound by its position, or several by a slice, positions or a mask."""
        size = len(self)
        rows = np.asarray(
            range(size)[key] if isinstance(key, int | np.integer) else np.arange(size)[key]
        )
        if rows.ndim > 1:
            raise IndexError("curves have one dimension")
        return self._of(self._data.take(rows.reshape(-1)), single=rows.ndim == 0)

    def __iter__(self) -> Iterator["Curves"]:
        return (self[i] for i in range(len(self)))

    def __getstate__(self) -> dict[str, Any]:
        return {**self._data.to_state(), "single": self._single}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._set_up(CurveData.from_state(state), state["single"], 1)

    def __repr__(self) -> str:
        methods = ", ".join(dict.fromkeys(self._data.method.compact().texts[1:]))
        if not self._single:
            failed, marked = (int(n.present.sum()) for n in (self._data.reason, self._data.caution))
            return f"<Curves: {len(self)} by {methods}; {failed} failed, {marked} with a caution>"
        if not self.ok:
            return f"<Curves: failed; {self.reason}>"
        caution = f"; caution: {self.caution}" if self.caution else ""
        return f"<Curves: {methods}, Tb = {self.tb:.1f} K{caution}>"


# A pickle names its class, and this name stays put whatever becomes of the private modules.
Curves.__module__ = "vapora"
