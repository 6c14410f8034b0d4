"""From structures to curves."""

import contextlib
import subprocess
import sys

import pytest
from rdkit import Chem, rdBase

import vapora

pytestmark = pytest.mark.filterwarnings("ignore")
JOB = "`screening.smi` to curves"


def test_rdkit_parsing_alone(race, screening):
    def parse():
        with rdBase.BlockLogs():
            return sum(Chem.MolFromSmiles(smiles) is not None for smiles in screening)

    assert race(JOB, "RDKit's `MolFromSmiles` alone", parse, len(screening), rounds=1) > 0


@pytest.mark.parametrize("method", ["auto", *(method.name for method in vapora.methods())])
def test_method(race, screening, method):
    rounds = {"auto": 1, "gnn": 1, "moller": 5}.get(method, 2)
    curves = race(
        JOB,
        f"`{method}`",
        lambda: vapora.predict(screening, method, threads=1),
        len(screening),
        rounds,
    )
    assert curves.ok.any()


@pytest.mark.parametrize("peer", ["thermo", "ugropy"])
def test_joback(race, screening, peer):
    pytest.importorskip(peer)
    if peer == "thermo":
        from thermo import Joback as fragment
    else:
        from ugropy import joback

        def fragment(smiles):
            return joback.get_groups(smiles, "smiles")

    sample = screening[::1000]

    def run():
        for smiles in sample:
            with contextlib.suppress(Exception), rdBase.BlockLogs():
                fragment(smiles)

    race(JOB, f"Joback in `{peer}`, on every 1000th row", run, len(sample), rounds=1)


@pytest.mark.parametrize("threads", [2, 1])
def test_threads(race, screening, threads):
    race(
        "Moller, on threads",
        f"{threads}",
        lambda: vapora.predict(screening, "moller", threads=threads),
        len(screening),
        10,
    )


@pytest.mark.parametrize("contender", ["The library call", "`vapora predict`, CSV to Parquet"])
def test_command_line(race, screening, tmp_path, contender):
    rows = screening * 10
    source = tmp_path / "in.csv"
    source.write_text("id,smiles\n" + "".join(f"{i},{smiles}\n" for i, smiles in enumerate(rows)))
    command = [
        sys.executable,
        "-m",
        "vapora",
        "predict",
        source,
        "-m",
        "moller",
        "-T",
        "25C",
        "--threads",
        "1",
        "-o",
        tmp_path / "out.parquet",
    ]

    def run():
        if contender == "The library call":
            return vapora.predict(rows, "moller", threads=1).pressure(298.15, threads=1)
        return subprocess.run(command, check=True, capture_output=True)

    race("2.5 million rows by Moller", contender, run, len(rows), rounds=2)
