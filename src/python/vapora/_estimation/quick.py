"""One pressure by the default method, without the arrays and records that a batch needs."""

import functools
import math

import numpy as np

from vapora import _core
from vapora._base.units import ATMOSPHERE
from vapora._curves.blocks import Block
from vapora._methods import gnn
from vapora._parameters import network_outputs
from vapora._parameters.stored_bank import shipped_bank


@functools.cache
def _models() -> tuple[list[_core.Model], dict[str, int]]:
    network = gnn.network_of(gnn.published())
    columns = {name: network.model.output_column(0, n) for n, name in enumerate(network.outputs)}
    models = [network.model, shipped_bank().catalog.model]
    return models, columns | {"size": network.model.size_column(0)}


def estimated_pressure(smiles: str, t: float) -> float | None:
    """None, unless it is the plain case: a curve of the shipped network, well within its range."""
    models, columns = _models()
    found = _core.screen(
        structures=(smiles,),
        normalize=lambda rows: [("", "left")],
        models=models,
        in_turn=False,
        threads=1,
    )
    values, matches = (output["values"] for output in found["outputs"])
    has_curve = 0 <= matches[0, _core.Catalog.entry_column] < len(shipped_bank().curves)
    if has_curve or math.isnan(values[0, 0]):
        return None
    # NumPy's functions and the core's own equation, so that the bits are those of a batch.
    outputs = {name: values[0, column] for name, column in columns.items()}
    atoms, constants = found["descriptors"]["atoms"][0], gnn.published().constants
    liquid = network_outputs.liquid(outputs, atoms, constants)
    tb = np.exp(liquid.log_tb)
    parameters, tc = {"tb": tb, "B": liquid.b, "D": liquid.d, "C": liquid.c * tb}, tb * liquid.xc
    pc = ATMOSPHERE * np.exp(liquid.critical_log_atmospheres())
    needed, level = gnn.terms_toward(parameters, tc, pc)
    if not (parameters["C"] + 0.1 * tb < t < tc and level / 2 < needed < 3):
        return None
    curve = _core.CurveSet(
        blocks=(Block.of("moller-critical", 1, {**parameters, "E": needed, "tc": tc}),),
        is_void=np.zeros(1, bool),
        t_branch=np.array([tb]),
        t_max=np.array([tc]),
        shift=None,
        extras={},
        threads=1,
    )
    pressure = curve.pressure_at(t)
    return pressure if pressure > 0 else None
