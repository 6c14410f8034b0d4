"""Screening and fitting beyond one machine. It needs the extra `dask`."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from vapora._arrays import as_numbers
from vapora._errors import needs_extra
from vapora._fitting.curve_fits import Fit, fit_points, warn_of_failures
from vapora._fitting.points import Points
from vapora._parameter_sets import ParameterSet

with needs_extra("dask", "vapora.dask"):
    import polars as pl

    from vapora._io.columns import Columns
    from vapora._io.source import ReadOptions, Rows, Source
    from vapora._jobs import cluster
    from vapora._jobs.frames import names_beside
    from vapora._jobs.prediction import Plan, Prediction

__all__ = ["fit", "predict"]


def predict(
    frame: Any,
    T: ArrayLike,
    method: str = "auto",
    *,
    parameters: ParameterSet | str | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
) -> Any:
    """A lazy Dask data frame with the rows that `vapora predict` would write for this one.

    The columns are found as in `read_table`: `smiles` and, if there, `tb_K` and so on. Each row
    keeps its index, and is repeated for each temperature.
    """
    temperatures = tuple(as_numbers(T, "T").astype(float).ravel().tolist())
    if not temperatures:
        raise ValueError("T holds no temperature")
    options = ReadOptions(columns=dict(columns or {}), units=dict(units or {}), decimal=".")
    # Two made-up rows with the frame's types let a number without a unit be caught now.
    sample = pl.from_pandas(frame._meta_nonempty.rename(columns=str))
    found = Columns(
        Source("the data frame", Rows(sample, np.arange(len(sample))), iter(())), options
    )
    plan = Prediction(temperatures, methods=(method,), parameters=parameters, threads=1).plan(found)
    return frame.map_partitions(
        _predict_partition, plan, meta=_predict_partition(frame._meta, plan)
    )


def _predict_partition(part: Any, plan: Plan) -> Any:
    needed = [*plan.structures.headers, *(quantity.header for quantity in plan.quantities.values())]
    given = pl.from_pandas(part.rename(columns=str)[needed])
    results = plan.run(Rows(given, np.arange(len(given))))[:, len(needed) :].to_pandas()
    repeated = part.iloc[np.repeat(np.arange(len(part)), plan.rows_per_input)]
    repeated = repeated.rename(
        columns=names_beside([str(name) for name in part.columns], list(results.columns))
    )
    return repeated.assign(**{name: results[name].array for name in results.columns})


def fit(
    client: Any,
    T: ArrayLike,
    P: ArrayLike,
    index: ArrayLike,
    equation: str = "antoine",
    robust: bool = False,
    *,
    weights: ArrayLike | None = None,
    fixed: Mapping[str, ArrayLike] | None = None,
    bounds: Mapping[str, tuple[float, float]] | None = None,
) -> Fit:
    """`vapora.fit` on the cluster of a `distributed.Client`, with whole compounds in each task."""
    solve = cluster.solve_in_parts(client)
    result = fit_points(
        Points.of(T, P, index),
        equation,
        fixed or {},
        bounds or {},
        weights,
        robust,
        None,
        solve=solve,
    )
    warn_of_failures(result.curves)
    return result
