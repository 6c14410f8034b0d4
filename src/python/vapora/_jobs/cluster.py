"""Connects to a Dask cluster, and fits there. Each result has the same bits as from one process."""

import logging
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import distributed
import numpy as np

from vapora import _core
from vapora._base.arrays import Floats, Ints
from vapora._jobs.cluster_choice import ClusterChoice


@contextmanager
def connect(choice: ClusterChoice) -> Iterator[Any]:
    scheduler = choice.scheduler
    with ExitStack() as stack:
        target: Any = scheduler
        if not scheduler:
            local = distributed.LocalCluster(
                n_workers=choice.workers,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=None,
                silence_logs=logging.CRITICAL,
            )
            target = stack.enter_context(local)
        try:
            client = distributed.Client(target, timeout=15)
        except OSError:
            raise ValueError(f"no Dask scheduler answers at {scheduler}") from None
        yield stack.enter_context(client)


def solve_in_parts(client: Any, compounds_per_part: int = 2_000) -> Callable[..., Any]:
    """A stand-in for the core's `fit_curves`, which gives whole compounds to each task."""

    def solve(
        *, index: Ints, t: Floats, p: Floats, weights: Floats, parameters: Floats, **shared: Any
    ) -> dict[str, Any]:
        order = np.argsort(index, kind="stable")
        firsts = range(0, max(len(parameters), 1), compounds_per_part)
        cuts = np.split(order, np.searchsorted(index[order], firsts[1:]))
        jobs = (
            {
                **shared,
                "index": index[rows] - first,
                "t": t[rows],
                "p": p[rows],
                "weights": weights[rows] if len(weights) else weights,
                "parameters": parameters[first : first + compounds_per_part],
            }
            for first, rows in zip(firsts, cuts, strict=True)
        )
        parts = client.gather([client.submit(_fit_part, job, pure=False) for job in jobs])
        found = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
        back = np.argsort(order)
        return found | {name: found[name][back] for name in ("residuals", "outliers")}

    return solve


def _fit_part(job: dict[str, Any]) -> Any:
    own: dict[str, Any] = {"parameters": job["parameters"].copy(), "threads": 1}
    return _core.fit_curves(**job | own)
