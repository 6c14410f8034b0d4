"""The training of the network, on a tiny input."""

import numpy as np
import pytest

import vapora
from reference import quietly
from vapora._methods import gnn
from vapora._parameters.parameters import Parameters

pytestmark = [pytest.mark.heavy, pytest.mark.filterwarnings("ignore::vapora.VaporaWarning")]
pytest.importorskip("torch", reason="the extra `train` is not installed")


def test_the_training_script_runs_and_learns(data, tmp_path, monkeypatch):
    from concurrent.futures import ThreadPoolExecutor

    from training import network, practice
    from training.network_data import load_examples
    from training.pretraining import prepare_targets, pretrain
    from vapora._fitting.training.loop import Schedule

    monkeypatch.setattr(practice, "HYBRIDS", 100)
    monkeypatch.setattr(practice, "SCREENED", 50)
    monkeypatch.setattr(network, "MEASUREMENTS", Schedule(epochs=5, rate=0.008, decay=0.1))
    structures, examples = load_examples(data, (3,))
    with ThreadPoolExecutor(1) as pool:
        targets = prepare_targets(pool, practice.practice_molecules(structures[:50], structures))
        start = pretrain(targets, network.LAYERS, network.POLE, 0)
        trained = network.train_ensemble(pool, [start], examples)
    numbers = Parameters({}, gnn.published().constants, trained)
    chosen = vapora.ParameterSet(network.Stored("gnn", numbers, {}))
    tb = quietly(vapora.predict, structures[:300], parameters=chosen).tb
    assert np.nanmedian(np.abs(tb - examples.tb[:300])) < 25
