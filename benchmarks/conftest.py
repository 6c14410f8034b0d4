"""Speed, as ratios to peers in the same run, on one thread unless a job says otherwise.

    python -m pytest benchmarks --data DATA_FOLDER

Each test is one contender in a job, and the summary sets the others beside the first.
"""

import os

for _library in ("OPENBLAS_NUM_THREADS", "POLARS_MAX_THREADS", "NUMBA_NUM_THREADS"):
    os.environ[_library] = "1"

from collections import defaultdict  # noqa: E402
from pathlib import Path  # noqa: E402

import pytest  # noqa: E402

from benchmarks.scoring import load_screening  # noqa: E402

SECONDS = pytest.StashKey[dict]()


def pytest_addoption(parser):
    parser.addoption("--data", type=Path, help="the folder with the measurements and screening.smi")


@pytest.fixture(scope="session")
def data(request):
    return request.config.getoption("--data") or pytest.skip("needs --data FOLDER")


@pytest.fixture(scope="session")
def screening(data):
    return load_screening(data)


@pytest.fixture
def race(benchmark, request):
    """Times a contender, and notes its best time for each of `count` items."""

    def run(job, contender, function, count, rounds=5):
        benchmark.group = job
        result = benchmark.pedantic(function, rounds=rounds)
        seconds = request.config.stash.setdefault(SECONDS, defaultdict(dict))
        seconds[job][contender] = benchmark.stats["min"] / count
        return result

    return run


def pytest_terminal_summary(terminalreporter, config):
    terminalreporter.write_line(
        "| Job | Contender | ns each | Times the first's |\n| --- | --- | --- | --- |"
    )
    for job, seconds in config.stash.get(SECONDS, {}).items():
        first = next(iter(seconds.values()))
        for place, (contender, each) in enumerate(seconds.items()):
            nanoseconds = f"{1e9 * each:,.{1 if each < 1e-7 else 0}f}"
            terminalreporter.write_line(
                f"| {job * (place == 0)} | {contender} | {nanoseconds} | {each / first:,.2f} |"
            )
