"""Vapour pressure curves, and all that follows from one."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vapora import _core, _status
from vapora._arrays import (
    Floats,
    Ints,
    as_indices,
    as_numbers,
    per_compound,
    read_only,
    thread_count,
)
from vapora._curve_data import CurveData, resolved
from vapora._equations import Conversion, from_coefficients
from vapora._errors import warn
from vapora._evaluation import each, evaluate_grid, evaluate_pairs, prepare_output
from vapora._intervals import half_width
from vapora._notes import Notes
from vapora._solids import solidify
from vapora._units import ATMOSPHERE, GAS_CONSTANT

_NOT_RISING = "the coefficients give no rising curve"


def solubility_parameter(enthalpy: Floats, t: Floats, molar_volume: Floats) -> Floats:
    with np.errstate(all="ignore"):
        return np.sqrt((enthalpy - GAS_CONSTANT * t) / molar_volume)


def saturation_concentration(p: Floats, t: Floats, molar_mass: Floats) -> Floats:
    with np.errstate(all="ignore"):
        return 1e6 * molar_mass * p / (GAS_CONSTANT * t)


class Curves:
    """Vapour pressure curves: of one compound, with shape `()`, or of several, with shape `(n,)`.

    They come from `vapora.predict`, `vapora.fit` or `from_coefficients`, never change, and can be
    pickled. Units are kelvin, pascal and J/mol. A compound that was refused keeps its place: its
    results are NaN, and `reason` says why.

    A function of the curves gives every compound at every input, with shape
    `curves.shape + T.shape`. With `index`, it gives compound `index[k]` at `T[k]`.

    >>> import vapora
    >>> curves = vapora.predict(["CCCCCC", "CCO"], method="moller", tb=[341.9, 351.4])
    >>> curves.pressure([298.15, 323.15, 348.15]).shape
    (2, 3)
    >>> curves.pressure([341.9, 351.4], index=[0, 1]).round()
    array([101325., 101325.])
    """

    _data: CurveData

    def __init__(self) -> None:
        raise TypeError("Curves come from vapora.predict, vapora.fit or Curves.from_coefficients")

    @classmethod
    def from_coefficients(
        cls,
        equation: str,
        /,
        *,
        base: float | str = "e",
        pressure_unit: str = "Pa",
        temperature_unit: str = "K",
        **coefficients: ArrayLike | None,
    ) -> Self:
        """Curves from an equation's coefficients: each one number, or one for each compound.

        `base` and the units are those that the coefficients were made for; the curves work in SI.
        Any equation also takes `t_min` and `t_max`, outside which a value is marked, `tc`, above
        which there is none, and `molar_mass` in g/mol. docs/equations.md lists the equations.

        >>> ethanol = Curves.from_coefficients("antoine", A=8.20417, B=1642.89, C=230.3, base=10,
        ...                                    pressure_unit="mmHg", temperature_unit="degC")
        >>> round(ethanol.tb, 1)
        351.5
        """
        conversion = Conversion.to_si(base, pressure_unit, temperature_unit)
        return cls._of(*from_coefficients(equation, coefficients, conversion))._checked()

    def _with_caution(self, caution: Notes) -> Self:
        """Only for curves that no user has seen yet."""
        self._data = self._data.add_caution(caution.only(~self._data.reason.present))
        return self

    def _checked(self, before: "Curves | None" = None) -> Self:
        """Reports the curves that have failed, other than those that had failed before."""
        failed = self._data.reason.present
        rows = np.flatnonzero(failed if before is None else failed & ~before._data.reason.present)
        if rows.size and self._single:
            raise ValueError(self.reason)
        if rows.size:
            warn(
                f"{rows.size} of {len(self)} curves are NaN, and `reason` says why. "
                f"The first is at position {rows[0]}: {self._data.reason.text(rows[0])}"
            )
        return self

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

    def temperature(
        self,
        P: ArrayLike,
        *,
        index: ArrayLike | None = None,
        out: Floats | None = None,
        threads: int | None = None,
    ) -> Any:
        """The boiling temperature at P; NaN, with a warning, where the curve does not reach P."""
        return self._evaluate(_core.Quantity.temperature, P, index, out, threads)

    def enthalpy(
        self,
        T: ArrayLike,
        *,
        index: ArrayLike | None = None,
        out: Floats | None = None,
        threads: int | None = None,
        dz: ArrayLike | None = None,
    ) -> Any:
        """The enthalpy of vaporisation, R T^2 dz dlnP/dT; for a solid, that of sublimation.

        `dz`, the change in compressibility, is 1 unless given. That holds at low pressure; at the
        boiling point it is nearer 0.95.
        """
        enthalpy = self._evaluate(_core.Quantity.enthalpy, T, index, out, threads)
        if dz is not None:
            enthalpy *= as_numbers(dz, "dz")
        return enthalpy

    def interval(
        self, T: ArrayLike, level: float = 0.9, *, index: ArrayLike | None = None
    ) -> tuple[Any, Any]:
        """The low and high pressures between which a measurement at T lies, with this probability.

        For a method, they come from its errors on compounds that it was not fitted to. For a fit,
        they come from its covariance and scatter, and assume that the equation has the right shape.
        """
        if not 0 < level < 1:
            raise ValueError(f"level must lie between 0 and 1, as 0.9 does, not {level}")
        self.pressure(T, index=index)  # For its checks and its warning.
        rows, t = self._points(T, index)
        low, high = (
            bound.reshape(t.shape) for bound in self._interval(rows.ravel(), t.ravel(), level)
        )
        return (low.item(), high.item()) if t.ndim == 0 else (low, high)

    def _interval(self, rows: Ints, t: Floats, level: float) -> tuple[Floats, Floats]:
        spread = resolved(self._data.spread)
        if spread is None:
            raise ValueError(
                "these curves have no intervals, since nothing is known of their errors"
            )
        p = self._quietly(_core.Quantity.pressure, rows, t)
        with np.errstate(all="ignore"):
            width = half_width(self._data, spread, rows, t, p, level)
            return p * np.exp(-width), p * np.exp(np.minimum(width, 700))

    def _quietly(
        self, quantity: _core.Quantity, rows: Ints, x: Floats, threads: int | None = None
    ) -> Floats:
        """For pairs, with no warning where they are NaN."""
        y = np.empty(len(x))
        evaluate_pairs(self._compiled, quantity, rows, x, y, thread_count(threads))
        return y

    def solubility_parameter(
        self, T: ArrayLike, *, molar_volume: ArrayLike, index: ArrayLike | None = None
    ) -> Any:
        """Hildebrand's parameter in Pa^0.5, from each liquid's molar volume in m3/mol.

        It is sqrt((enthalpy - R T) / molar_volume): Moller (2007), eq. 5-3.
        """
        volumes = per_compound(molar_volume, len(self._data), "molar_volume")
        if (volumes <= 0).any() or (volumes > 0.1).any():
            raise ValueError("molar_volume must be in m3/mol, as 1.31e-4 is for hexane")
        energy = self.enthalpy(T, index=index)
        rows, t = self._points(T, index)
        return solubility_parameter(energy, t, volumes[rows])

    def saturation_concentration(self, T: ArrayLike, *, index: ArrayLike | None = None) -> Any:
        """C* of aerosol models, M P / (R T), in µg/m3: the one result that is not in SI."""
        if self._data.molar_mass is None:
            raise ValueError("these curves have no molar mass; give from_coefficients a molar_mass")
        pressure = self.pressure(T, index=index)
        rows, t = self._points(T, index)
        return saturation_concentration(pressure, t, self._data.molar_mass[rows])

    def solid(self, tm: ArrayLike, hfus: ArrayLike | None = None, dcp: ArrayLike = 0.0) -> "Curves":
        """The curves over the solids, up to their melting points `tm`.

        `hfus` is the enthalpy of fusion in J/mol; where it is unknown, Walden's rule gives it, and
        the curve gets a caution. `dcp` is the liquid's heat capacity less the solid's, in
        J/(mol K). `tb` stays that of the liquid.
        """
        return self._solid(tm, np.nan if hfus is None else hfus, dcp)._checked(self)

    def _solid(self, tm: ArrayLike, hfus: ArrayLike, dcp: ArrayLike) -> "Curves":
        given = {"tm": tm, "hfus": hfus, "dcp": dcp}
        arrays = (per_compound(values, len(self._data), name) for name, values in given.items())
        return self._of(
            solidify(self._data.replace(tb=self._boiling_points), self._ranges, *arrays),
            self._single,
        )

    def status(self, T: ArrayLike, *, index: ArrayLike | None = None) -> tuple[Any, Any]:
        """Whether each pressure is "ok", "caution" or "failed", and the reason: two arrays of text.

        A caution marks a value outside the range that the method was validated on, or one that
        rests on little data.

        >>> import vapora
        >>> vapora.predict("CCO", method="moller", tb=351.4).status(600.0)
        ('caution', 'above the validated range (to 492 K)')
        """
        rows, t = self._points(T, index)
        _, status, reason = self._assess(rows.ravel(), t.ravel(), "temperature")
        results = (notes.to_array().reshape(t.shape) for notes in (status, reason))
        first, second = (array.item() if t.ndim == 0 else array for array in results)
        return first, second

    def to_frame(self, T: ArrayLike | None = None, library: str = "polars") -> Any:
        """A row for each compound, or for each compound and temperature.

        `library` is "polars", "pandas" or "arrow". The column `compound` is the position.
        """
        import polars as pl

        if library not in ("polars", "pandas", "arrow"):
            raise ValueError(f"library must be polars, pandas or arrow, not {library!r}")
        rows, t = self._points(np.nan if T is None else T, None)
        rows, t = rows.ravel(), t.ravel()
        numbers: dict[str, Any] = {"compound": rows}
        if T is None:
            status, reason = _status.status_of(self._data.reason, self._data.caution)
        else:
            p, status, reason = self._assess(rows, t, "temperature")
            numbers |= {"temperature_K": t, "pressure_Pa": p}
        texts = {"method": self._data.method.take(rows), "status": status, "reason": reason}
        frame = pl.DataFrame({**numbers, "tb_K": self._boiling_points[rows]}).with_columns(
            notes.to_series(name) for name, notes in texts.items()
        )
        return frame if library == "polars" else getattr(frame, f"to_{library}")()

    def _points(self, x: ArrayLike, index: ArrayLike | None) -> tuple[Ints, Floats]:
        """The compound and the input of each result, as two arrays of the result's shape."""
        values = as_numbers(x, "T").astype(np.float64)
        if index is None:
            index = np.arange(len(self._data)).reshape(self.shape + (1,) * values.ndim)
        rows, values = np.broadcast_arrays(as_indices(index), values)
        return rows, values

    def _assess(
        self, rows: Ints, x: Floats, given: str, threads: int | None = None
    ) -> tuple[Floats, Notes, Notes]:
        """The other coordinate of each point, its status and the reason, with no warning."""
        wanted = _core.Quantity.pressure if given == "temperature" else _core.Quantity.temperature
        y = self._quietly(wanted, rows, x, threads)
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
