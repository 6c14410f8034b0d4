"""A fit as users hold it."""

from typing import Any, Generic, cast

import numpy as np
from numpy.typing import NDArray

from vapora._base.arrays import Bools, Floats, Texts, read_only, side_by_side
from vapora._curves.curves import Curves, batch_of
from vapora._curves.equations import Conversion
from vapora._curves.shapes import Number, Text, Truth, shaped
from vapora._fitting import stored_fit
from vapora._fitting.solution import Solution


class Fit(Generic[Number, Truth, Text]):
    """The result of `fit`. What is given per compound has no such axis if `index` was not given."""

    def __init__(self, solution: Solution, curves: Curves[Number, Truth, Text]) -> None:
        self._solution, self._curves = solution, curves

    def _shaped(self, values: NDArray[Any]) -> Any:
        return shaped(values, self._curves.shape == ())

    @property
    def equation(self) -> str:
        """The name of the equation."""
        return self._solution.equation.name

    @property
    def curves(self) -> Curves[Number, Truth, Text]:
        """A compound that failed has its `reason` here, and an unphysical one a `caution`."""
        return self._curves

    @property
    def parameters(self) -> dict[str, Number]:
        """By the names of `Curves.from_coefficients`, for K, Pa and natural logarithms."""
        return self.coefficients()

    def coefficients(
        self, base: float | str = "e", pressure_unit: str = "Pa", temperature_unit: str = "K"
    ) -> dict[str, Number]:
        """The parameters for another `base`, `pressure_unit` and `temperature_unit`.

        >>> benzene = vapora.fit([280.75, 299.25, 333.75, 353.25], [5333, 13332, 53329, 101325])
        >>> round(benzene.coefficients(10, "mmHg", "degC")["A"])
        7
        """
        conversion = Conversion.to_si(base, pressure_unit, temperature_unit).inverse()
        converted = self._solution.equation.convert(self._solution.by_name, conversion)
        return {name: self._shaped(value) for name, value in converted.items()}

    @property
    def free(self) -> tuple[str, ...]:
        """The names of the parameters that were fitted, in the order of `covariance`."""
        return self._solution.free

    @property
    def covariance(self) -> Floats:
        """Of the free parameters, scaled by the scatter of the residuals."""
        is_free = np.isin(self._solution.equation.parameters, self.free)
        root = self._solution.covariance_root[:, is_free]
        return cast(Floats, self._shaped(np.einsum("cik,cjk->cij", root, root)))

    @property
    def converged(self) -> Truth:
        """Whether the solver reached a minimum, and that gives a curve."""
        has_curve = ~batch_of(self._curves).data.reason.present
        return cast(Truth, self._shaped(self._solution.converged & has_curve))

    @property
    def message(self) -> Text:
        """Why the solver stopped, or why it did not start."""
        return cast(Text, self._shaped(self._solution.messages.to_array()))

    @property
    def physical(self) -> Truth:
        """False where the curve has a pole or a turning point in or near its range."""
        return cast(Truth, self._shaped(self._solution.is_physical(batch_of(self._curves).ranges)))

    @property
    def range(self) -> Floats:
        """The lowest and the highest temperature of the points that were used, in K."""
        summary = self._solution.summary
        return cast(
            Floats, self._shaped(side_by_side(len(summary), summary["t_min"], summary["t_max"]))
        )

    @property
    def residuals(self) -> Floats:
        """Measured less fitted ln P, for each point in the order given."""
        return read_only(self._solution.residuals)

    @property
    def outliers(self) -> Bools:
        """Whether each point was set aside, which only `robust=True` does."""
        return read_only(self._solution.outliers)

    @property
    def rms(self) -> Number:
        """The root mean square of the residuals, outliers apart."""
        return cast(Number, self._shaped(self._solution.summary["rms"]))

    @property
    def max_deviation(self) -> Number:
        """The largest |P fitted / P - 1|, outliers apart."""
        return cast(Number, self._shaped(self._solution.summary["max_deviation"]))

    def __getstate__(self) -> dict[str, Any]:
        return stored_fit.to_state(self._solution, self._curves)

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._solution, self._curves = stored_fit.from_state(state)

    def __repr__(self) -> str:
        points, outliers = len(self.residuals), int(self._solution.outliers.sum())
        if self._curves.shape == ():
            values = ", ".join(f"{name} = {self.parameters[name]:.6g}" for name in self.free)
            return (
                f"<Fit: {self.equation}, {values}; {points} points, {outliers} outliers, rms "
                f"{self.rms:.2g}; {self.message}>"
            )
        return (
            f"<Fit: {self.equation}, {len(self._curves)} compounds, {np.sum(self.converged)} "
            "converged, "
            f"{np.sum(self.physical)} physical; {points} points, {outliers} outliers>"
        )


# A pickle names its class, and this name stays put whatever becomes of the private modules.
Fit.__module__ = "vapora"

OneFit = Fit[float, bool, str]
ManyFits = Fit[Floats, Bools, Texts]
AnyFit = Fit[Any, Any, Any]
