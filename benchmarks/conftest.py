"""Speed, as ratios to peers in the same run, on one thread unless a job says otherwise.

    python -m pytest benchmarks --data DATA_FOLDER

Each test is a job. Its contenders take turns, so that a change in the machine's speed hits all
alike, and the summary sets each one's mean time beside the first's.
"""

import os

for _library in ("OPENBLAS_NUM_THREADS", "POLARS_MAX_THREADS", "NUMBA_NUM_THREADS"):
    os.environ[_library] = "1"

import time  # noqa: E402
from contextlib import ExitStack, closing  # noqa: E402
from functools import partial  # noqa: E402
from pathlib import Path  # noqa: E402

import pytest  # noqa: E402

from benchmarks.processes import InOwnProcess  # noqa: E402
from training.scoring import load_screening  # noqa: E402

SECONDS = pytest.StashKey[dict]()
UNITS = {"ns": 1e-9, "µs": 1e-6, "ms": 1e-3, "s": 1.0}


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
    """Calls each contender once a round, and notes its time for each of a round's `count` items."""

    def run(job, contenders, count, rounds):
        seconds = dict.fromkeys(contenders, 0.0)

        def take_turns():
            for name, function in contenders.items():
                start = time.perf_counter()
                function()
                seconds[name] += (time.perf_counter() - start) / (count * rounds)

        benchmark.pedantic(take_turns, rounds=rounds)
        benchmark.extra_info["seconds each"] = seconds
        request.config.stash.setdefault(SECONDS, {})[job] = seconds

    return run


@pytest.fixture
def in_own_process():
    with ExitStack() as stack:
        yield lambda *arguments: stack.enter_context(closing(InOwnProcess(*arguments)))


@pytest.fixture
def race_threads(race, in_own_process):
    """The job on two threads and on one, and in two separate processes that each do half.

    That control shows what this machine's second core gives to such work.
    """

    def run(job, work, whole, halves, count):
        processes = [in_own_process(partial, partial(work, threads=1), *half) for half in halves]

        def two_processes():
            for running in [process.start() for process in processes]:
                running.result()

        two_processes()
        work(*whole, threads=2)
        contenders = {
            "Two threads": lambda: work(*whole, threads=2),
            "One thread": lambda: work(*whole, threads=1),
            "Two processes, on half each": two_processes,
        }
        race(job, contenders, count, rounds=15)

    return run


def pytest_terminal_summary(terminalreporter, config):
    terminalreporter.write_line(
        "| Job | Contender | Time each | Ratio |\n| --- | --- | --- | --- |"
    )
    for job, seconds in config.stash.get(SECONDS, {}).items():
        first = next(iter(seconds.values()))
        for place, (contender, each) in enumerate(seconds.items()):
            unit, size = next(pair for pair in UNITS.items() if each < 999 * pair[1])
            ratio = f"{each / first:.3g}"
            title = job if place == 0 else ""
            terminalreporter.write_line(
                f"| {title} | {contender} | {each / size:.3g} {unit} | {ratio} |"
            )
