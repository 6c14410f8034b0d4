"""Screening and fitting beyond one machine. It needs the extra `dask`."""

from vapora._base.errors import needs_extra

with needs_extra("dask", "vapora.dask"):
    from vapora._jobs.dask_calls import fit, predict

__all__ = ["fit", "predict"]
