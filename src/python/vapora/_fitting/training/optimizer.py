"""Muon (Jordan et al., 2024) for the hidden matrices, and AdamW for the rest.

On these data Muon reaches in 60 epochs an error that AdamW alone does not. PyTorch's own version
works in bfloat16, which most processors lack.
"""

from collections import defaultdict

import torch

from vapora._fitting.training.forward import Tensor, Weights

_MOMENTUM = 0.92
_ADAM_SHARE = 0.25  # Of the learning rate.


class Optimizer:
    def __init__(self, weights: Weights, decay: float) -> None:
        self._decay = decay
        self._by_shape: dict[tuple[int, ...], list[Tensor]] = defaultdict(list)
        rest: list[Tensor] = []
        for name, tensor in weights.items():
            is_hidden = tensor.ndim == 2 and name.startswith(("mix", "update", "readout", "hidden"))
            (self._by_shape[tuple(tensor.shape)] if is_hidden else rest).append(tensor)
        self._momenta = {
            shape: torch.zeros(len(tensors), *shape) for shape, tensors in self._by_shape.items()
        }
        self._adam = torch.optim.AdamW(rest, betas=(0.9, 0.98), weight_decay=decay / 8, fused=True)
        self._all = list(weights.values())

    def step(self, loss: Tensor, rate: float) -> None:
        for tensor in self._all:
            tensor.grad = None
        loss.backward()
        torch.nn.utils.clip_grad_norm_(self._all, 2.0, error_if_nonfinite=True)
        self._adam.param_groups[0]["lr"] = _ADAM_SHARE * rate
        self._adam.step()
        with torch.no_grad():
            for shape, tensors in self._by_shape.items():
                gradients = torch.stack([tensor.grad for tensor in tensors])
                ahead = gradients.lerp(
                    self._momenta[shape].lerp_(gradients, 1 - _MOMENTUM), _MOMENTUM
                )
                for tensor, direction in zip(tensors, _orthogonalize(ahead), strict=True):
                    tensor.mul_(1 - rate * self._decay).sub_(
                        direction, alpha=rate * max(1, shape[1] / shape[0]) ** 0.5
                    )


def _orthogonalize(matrices: Tensor) -> Tensor:
    """Brings all singular values near 1, by five steps of a Newton-Schulz iteration."""
    x = matrices / (matrices.norm(dim=(1, 2), keepdim=True) + 1e-9)
    for _ in range(5):
        gram = x @ x.mT
        x = torch.baddbmm(
            x, torch.baddbmm(gram, gram, gram, beta=-4.775, alpha=2.0315), x, beta=3.4445
        )
    return x
