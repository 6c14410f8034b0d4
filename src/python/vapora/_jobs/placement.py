"""Where a job runs: in this process, or on a Dask cluster."""

from dataclasses import dataclass

from vapora._base.errors import Hinted


@dataclass(frozen=True)
class Placement:
    scheduler: str | None = None  # The address of a running cluster.
    workers: int | None = None  # The size of a local one.

    def __post_init__(self) -> None:
        if self.scheduler and self.workers:
            text = "a running cluster and a local one cannot both be used; choose one"
            raise ValueError(Hinted(text, scheduler="ADDRESS", workers="N"))

    @property
    def is_cluster(self) -> bool:
        return bool(self.scheduler or self.workers)
