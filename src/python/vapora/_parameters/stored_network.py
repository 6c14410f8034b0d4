"""The stored form of a network, which is part of a parameter set."""

import base64
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vapora import _core
from vapora._base.errors import shorten
from vapora._parameters.network import MOLECULE_INPUTS, WIDTH, Member, Network, shapes
from vapora._parameters.network_outputs import LIQUID_OUTPUTS, OUTPUTS

_INPUTS = {"atom": _core.TRAITS, "bond": _core.BOND_KINDS, "molecule": MOLECULE_INPUTS}
_MOST_LAYERS = 64


def _encode(values: NDArray[np.float32]) -> str:
    return base64.b64encode(values.astype("<f4").tobytes()).decode()


def _decode(text: str) -> NDArray[np.float32]:
    return np.frombuffer(base64.b64decode(text), "<f4").astype(np.float32)


def network_to_json(network: Network) -> dict[str, Any]:
    return {
        "layers": network.layers,
        "inputs": _INPUTS,
        "outputs": network.outputs,
        "elements": network.elements,
        "familiar": network.familiar,
        "members": [
            {name: {"shape": t.shape, "values": _encode(t)} for name, t in member.items()}
            for member in network.members
        ],
    }


def network_from_json(stored: Any, version: int) -> Network:
    try:
        if not 0 <= stored["layers"] <= _MOST_LAYERS:
            raise ValueError(f"its network must have at most {_MOST_LAYERS} layers")
        if version < 3:
            stored = _from_formats_1_and_2(stored)
        outputs = tuple(name for name in OUTPUTS if name in stored["outputs"])
        members = tuple(_read_member(member, stored, outputs) for member in stored["members"])
        familiar, elements = tuple(stored["familiar"]), tuple(stored["elements"])
        network = Network(stored["layers"], outputs, members, familiar, elements)
        network.model  # noqa: B018 - Building it checks the rest.
    except (KeyError, TypeError, IndexError):
        raise ValueError("its network is incomplete") from None
    if outputs not in (LIQUID_OUTPUTS, OUTPUTS):
        raise ValueError("its network lacks an output")
    if not all(np.isfinite(tensor).all() for member in members for tensor in member.values()):
        raise ValueError("its network has weights that are not finite")
    return network


def _rearranged(rows: Any, stored: Sequence[str], wanted: Sequence[str]) -> Any:
    """An input that the stored network does not know gets weights of zero."""
    if unknown := [name for name in stored if name not in wanted]:
        raise ValueError(f"its network has {shorten(unknown[0])!r}, which is new; upgrade vapora")
    result = np.zeros((len(wanted), *rows.shape[1:]), np.float32)
    result[[wanted.index(name) for name in stored]] = rows
    return result


def _read_member(tensors: Any, stored: Any, outputs: Sequence[str]) -> Member:
    inputs, wanted = stored["inputs"], shapes(stored["layers"], len(outputs))
    member = {
        name: _decode(tensors[name]["values"]).reshape(tensors[name]["shape"]) for name in wanted
    }
    member["embedding"] = _rearranged(member["embedding"], inputs["atom"], _INPUTS["atom"])
    for name in (f"bonds {layer}" for layer in range(stored["layers"])):
        member[name] = _rearranged(member[name], inputs["bond"], _INPUTS["bond"])
    pooled, own = np.split(member["hidden"], [2 * WIDTH])
    member["hidden"] = np.vstack([pooled, _rearranged(own, inputs["molecule"], MOLECULE_INPUTS)])
    member["output"] = _rearranged(member["output"].T, stored["outputs"], outputs).T.copy()
    member["output bias"] = _rearranged(member["output bias"], stored["outputs"], outputs)
    if {name: tensor.shape for name, tensor in member.items()} != wanted:
        raise ValueError("the network's weights do not fit its shape")
    return member


def _from_formats_1_and_2(stored: Any) -> dict[str, Any]:
    """They name nothing, and keep all of a member's weights in a row. This is their order."""

    def counts(trait: str, named: int, least: int = 0) -> list[str]:
        return [*(f"{trait}={least + n}" for n in range(named)), f"{trait}=other"]

    def linear(name: str, inputs: int, outputs: int) -> dict[str, tuple[int, ...]]:
        return {name: (inputs, outputs), f"{name} bias": (outputs,)}

    symbols = "H B C N O F Al Si P S Cl Ge As Se Br Sn I"
    atom = [*(f"element={symbol}" for symbol in symbols.split()), "aromatic=no", "aromatic=yes"]
    atom += counts("hydrogens", 5) + counts("degree", 6) + counts("connections", 7)
    atom += counts("charge", 3, -1) + counts("ring_size", 13) + counts("ring_bonds", 5)
    orders = ("single", "double", "triple", "aromatic")
    bond = [order + place for order in orders for place in ("", " in ring")]

    layout: dict[str, tuple[int, ...]] = {"embedding": (64, 64)}
    for layer in range(stored["layers"]):
        layout |= linear(f"mix {layer}", 64, 128) | {f"bonds {layer}": (8, 64)}
        layout |= linear(f"update {layer}", 64, 64)
    layout |= linear("readout", 64, 64) | linear("hidden", 129, 128)
    layout |= linear("output", 128, 3) | linear("size", 64, 1)
    ends = np.cumsum([math.prod(shape) for shape in layout.values()])

    def split(text: str) -> dict[str, Any]:
        if len(weights := _decode(text)) != ends[-1]:
            raise ValueError("the network's weights do not fit its shape")
        parts = zip(layout.items(), np.split(weights, ends[:-1]), strict=True)
        return {name: {"shape": shape, "values": _encode(part)} for (name, shape), part in parts}

    return {
        **stored,
        "inputs": {"atom": atom, "bond": bond, "molecule": ["log_atoms"]},
        "outputs": ["tb", "entropy", "bend"],
        "members": [split(text) for text in stored["members"]],
    }
