"""polars keeps a pool of threads, for which a forked child would wait for ever."""

import os

_users: set[int] = set()  # The processes in which vapora has used polars.


def note_use_of_polars(function: str) -> None:
    if _users - {os.getpid()}:
        raise RuntimeError(
            f"{function} would hang here: it uses polars, which this process had running before it "
            'was forked. Start workers with multiprocessing.get_context("spawn"), or call '
            f"{function} in the parent alone."
        )
    _users.add(os.getpid())
