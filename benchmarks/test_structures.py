"""From structures to curves."""

import contextlib
import subprocess
import sys
from functools import partial
from itertools import pairwise

import pytest
from rdkit import Chem, rdBase

import vapora

pytestmark = pytest.mark.filterwarnings("ignore")
ROUNDS = 10


def in_parts(function, structures):
    """A contender that takes the next part of the structures in each round."""
    ends = [len(structures) * part // ROUNDS for part in range(ROUNDS + 1)]
    parts = iter([structures[begin:end] for begin, end in pairwise(ends)])
    return lambda: function(next(parts))


def one_by_one(function):
    def run(structures):
        with rdBase.BlockLogs():
            for smiles in structures:
                function(smiles)

    return run


def by_method(method):
    assert vapora.predict(["CCCCCC"], method).ok.all()  # Loads its tables too.
    return partial(vapora.predict, method=method, threads=1)


def test_methods(race, screening):
    names = dict.fromkeys(["auto", *(method.name for method in vapora.methods())])
    del names["moller"]
    functions = {
        "`moller`": by_method("moller"),
        "RDKit's `MolFromSmiles` alone": one_by_one(Chem.MolFromSmiles),
    } | {f"`{name}`": by_method(name) for name in names}
    contenders = {name: in_parts(function, screening) for name, function in functions.items()}
    race("`screening.smi` to curves", contenders, len(screening) / ROUNDS, ROUNDS)


def test_joback(race, screening):
    thermo, ugropy = pytest.importorskip("thermo"), pytest.importorskip("ugropy")

    def tried(function, *arguments):
        def run(smiles):
            with contextlib.suppress(Exception):  # Both raise on some structures.
                function(smiles, *arguments)

        return one_by_one(run)

    sample = screening[::100]
    functions = {
        "`moller`": by_method("moller"),
        "Joback in `thermo`": tried(thermo.Joback),
        "Joback in `ugropy`": tried(ugropy.joback.get_groups, "smiles"),
    }
    contenders = {name: in_parts(function, sample) for name, function in functions.items()}
    race("Every 100th row", contenders, len(sample) / ROUNDS, ROUNDS)


def test_threads(race_threads, screening):
    halves = [[screening[::2]], [screening[1::2]]]
    race_threads(
        "`screening.smi` by Moller", by_method("moller"), [screening], halves, len(screening)
    )


def test_command_line(race, screening, tmp_path):
    rows, predict = screening * 10, by_method("moller")
    source = tmp_path / "in.csv"
    source.write_text("id,smiles\n" + "".join(f"{i},{smiles}\n" for i, smiles in enumerate(rows)))
    command = [sys.executable, "-m", "vapora", "predict", source, "-o", tmp_path / "out.parquet"]
    command += ["-m", "moller", "-T", "25C", "--threads", "1"]
    contenders = {
        "The library call": lambda: predict(rows).pressure(298.15, threads=1),
        "`vapora predict`, CSV to Parquet": partial(
            subprocess.run, command, check=True, capture_output=True
        ),
    }
    race("2.5 million rows by Moller", contenders, len(rows), rounds=3)
