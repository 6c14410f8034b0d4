"""The Dask cluster that a job is to run on, if any."""

from dataclasses import dataclass

from vapora._base.errors import MessageWithOptions


@dataclass(frozen=True)
class ClusterChoice:
    scheduler: str | None = None  # The address of a running cluster.
    workers: int | None = None  # The size of a local one.

    def __post_init__(self) -> None:
        if self.scheduler and self.workers:
            text = "a running cluster and a local one cannot both be used; choose one"
            raise ValueError(MessageWithOptions(text, scheduler="ADDRESS", workers="N"))

    @property
    def is_made(self) -> bool:
        return bool(self.scheduler or self.workers)
