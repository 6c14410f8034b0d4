"""The training of the network, on a tiny input."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import polars as pl
import pytest

import vapora

pytestmark = [pytest.mark.heavy, pytest.mark.filterwarnings("ignore::vapora.VaporaWarning")]
pytest.importorskip("torch", reason="the extra `train` is not installed")


def test_the_training_script_runs_and_learns(data, tmp_path, monkeypatch):
    from training import network, network_constants
    from training.practice import Practice
    from vapora._fitting.training.loop import Schedule
    from vapora._parameters.network import Size

    for table in data.rglob("*.csv"):
        if "samples" not in table.parts:
            rows = pl.read_csv(table, infer_schema_length=0)
            (copy := tmp_path / table.relative_to(data)).parent.mkdir(exist_ok=True)
            rows.filter(pl.col("inchikey").str.contains("^A")).write_csv(copy)
    (tmp_path / "screening.smi").write_text("".join(f"{'C' * n}O\n" for n in range(1, 12)))
    for name in ("TARGET", "SAMPLES"):
        monkeypatch.setattr(network_constants, name, tmp_path)

    short, size = (
        Schedule(steps=10, rate=0.005, decay=0.0, measured=32, imitated=32),
        Size(3, 32, 64),
    )
    plan = network.Plan(
        folds=((3, 4),),
        teachers=(
            network.Teacher(size._replace(width=48), 0, 0.01),
            network.Teacher(size, 1, 0.01),
        ),
        small=Practice(100, (12, 18), 10, 24),
        large=Practice(20, (24,), 0, 36),
        pretraining=short,
        rounds=12,
        teaching=Schedule(0, 0.0, 0.1, measured=128),
        distilling=short,
        fold_distilling=short,
    )
    with ThreadPoolExecutor(1) as pool:
        networks = network.train_networks(pool, tmp_path, tmp_path, plan)
    examples = network.load_curriculum(tmp_path, ()).measured
    network_constants.publish(tmp_path, tmp_path, networks.pop(()), networks, examples)

    trained = vapora.load_parameters(tmp_path / "gnn.json")
    curves = vapora.predict(examples.structures, parameters=trained)
    for name in ("tb", "tm", "tc"):
        measured = examples.constants[name]
        of_the_median = np.nanmedian(np.abs(measured - np.nanmedian(measured)))
        assert np.nanmedian(np.abs(getattr(curves, name) - measured)) < 0.75 * of_the_median
