"""Contenders that run in a new process, whose caches no other job has warmed."""

import multiprocessing
import warnings
from collections.abc import Callable
from concurrent.futures import Future, ProcessPoolExecutor
from typing import Any

_work: list[Callable[[], object]] = []  # In that process.


def _prepare(make: Callable[..., Callable[[], object]], *arguments: Any) -> None:
    warnings.simplefilter("ignore")
    _work.append(make(*arguments))


def _run() -> None:
    _work[0]()


class InOwnProcess:
    """Calls what `make(*arguments)` returns. Its arguments are sent before any timing."""

    def __init__(self, make: Callable[..., Callable[[], object]], *arguments: Any) -> None:
        self._pool = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))
        self._pool.submit(_prepare, make, *arguments).result()

    def start(self) -> Future[None]:
        return self._pool.submit(_run)

    def __call__(self) -> None:
        self.start().result()

    def close(self) -> None:
        self._pool.shutdown()
