"""One pressure by the default method, without the arrays and records that a batch needs."""

import functools
import math

from vapora import _core
from vapora._base.units import ATMOSPHERE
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
    values, matches = (output["values"][0].tolist() for output in found["outputs"])
    has_curve = 0 <= matches[_core.Catalog.entry_column] < len(shipped_bank().curves)
    if has_curve or math.isnan(values[0]):
        return None
    outputs = {name: values[column] for name, column in columns.items()}
    liquid = network_outputs.liquid(
        outputs, found["descriptors"]["atoms"][0], gnn.published().constants
    )
    reduced = t / math.exp(liquid.log_tb)
    if not (liquid.c + 0.1 < reduced < 0.99 * liquid.xc and liquid.e < 3):
        return None
    if reduced > 1:
        liquid = liquid._replace(e=max(liquid.e, gnn.level_term(liquid) / 2))
    return ATMOSPHERE * math.exp(liquid.log_atmospheres(t))
