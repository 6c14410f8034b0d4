"""The training of the network, on a tiny input."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import polars as pl
import pytest

import vapora

pytestmark = [pytest.mark.heavy, pytest.mark.filterwarnings("ignore::vapora.VaporaWarning")]
pytest.importorskip("torch", reason="the extra `train` is not installed")


def test_the_training_script_runs_and_learns(data, tmp_path, monkeypatch):
    from training import intervals, network, network_constants, practice
    from vapora._fitting.training.loop import Schedule

    for table in data.rglob("*.csv"):
        if "samples" not in table.parts:
            rows = pl.read_csv(table, infer_schema_length=0)
            (copy := tmp_path / table.relative_to(data)).parent.mkdir(exist_ok=True)
            rows.filter(pl.col("inchikey").str.contains("^[A-B]")).write_csv(copy)
    (tmp_path / "screening.smi").write_text("".join(f"{'C' * n}O\n" for n in range(1, 12)))
    (tmp_path / "_estimation").mkdir()
    (tmp_path / "_estimation/calibration.json").write_text("{}")
    for module, name, value in (
        (practice, "HYBRIDS", 100),
        (practice, "SCREENED", 10),
        (intervals, "PACKAGE", tmp_path),
        (network_constants, "TARGET", tmp_path),
        (network_constants, "REFERENCE", tmp_path / "reference.json"),
    ):
        monkeypatch.setattr(module, name, value)

    short = Schedule(steps=10, rate=0.005, decay=0.0, measured=32, imitated=32)
    teachers = (network.Teacher(64, 0, 0.01), network.Teacher(32, 1, 0.01))
    plan = network.Plan(
        (3,), teachers, 2, short, Schedule(70, 0.01, 0.1, measured=48), short, short
    )
    with ThreadPoolExecutor(1) as pool:
        networks = network.train_networks(pool, tmp_path, tmp_path, plan)
    compounds, examples = network.load_examples(tmp_path, ())
    network_constants.publish(tmp_path, networks.pop(None), networks, examples)

    trained = vapora.load_parameters(tmp_path / "gnn.json")
    curves = vapora.predict(compounds["smiles"], parameters=trained)
    for name in ("tb", "tm", "tc"):
        measured = examples.constants[name]
        of_the_median = np.nanmedian(np.abs(measured - np.nanmedian(measured)))
        assert np.nanmedian(np.abs(getattr(curves, name) - measured)) < 0.75 * of_the_median
