"""Corrects the teachers' melting points by their own errors on the nearest training compounds.

It is a Gaussian process on the residuals in ln Tm. Two molecules are near if both the teachers'
last hidden layers and their Morgan counts are alike.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import torch
from rdkit import Chem
from rdkit.Chem import rdFingerprintGenerator

from vapora._base.arrays import Floats
from vapora._fitting.training.forward import Tensor

_COMPONENTS, _BITS, _NEAREST = 64, 512, 48
_REACH = 0.3  # The squared distance between hidden layers, as a share of the usual one.
_NOISE = 0.4  # The variance of a measurement, over that of the process.
_MOST_RESIDUAL = 0.2  # A larger one, which may be a decomposition, counts as this much.
_ROWS_AT_ONCE = 1_024


class _Features(NamedTuple):
    hidden: Tensor  # The main components, with a mean squared distance of 1.
    counts: Tensor  # The roots of the Morgan counts, of length 1.

    @classmethod
    def of(cls, hidden: Floats, structures: Sequence[str]) -> "_Features":
        centered = torch.from_numpy(hidden - hidden.mean(axis=0))
        sample = centered[:: max(len(centered) // 20_000, 1)]
        components = centered @ torch.linalg.eigh(sample.T @ sample)[1][:, -_COMPONENTS:]
        morgan = rdFingerprintGenerator.GetMorganGenerator(radius=2, fpSize=_BITS)
        counts = [morgan.GetCountFingerprintAsNumPy(Chem.MolFromSmiles(s)) for s in structures]
        return cls(
            components / (2 * components.square().sum(dim=1).mean()).sqrt(),
            torch.nn.functional.normalize(torch.from_numpy(np.array(counts, np.float32)).sqrt()),
        )

    def take(self, rows: object) -> "_Features":
        return _Features(self.hidden[rows], self.counts[rows])

    def kernel(self, other: "_Features") -> Tensor:
        shared = self.counts @ other.counts.mT
        return (
            (-torch.cdist(self.hidden, other.hidden).square() / _REACH).exp()
            * shared
            / (2 - shared)
        )


def corrections(hidden: Floats, structures: Sequence[str], residuals: Floats) -> Floats:
    """For each molecule, from the residuals, which are NaN where nothing was measured."""
    features, rows = _Features.of(hidden, structures), np.flatnonzero(~np.isnan(residuals))
    known = features.take(rows)
    targets = torch.from_numpy(residuals[rows].clip(-_MOST_RESIDUAL, _MOST_RESIDUAL)).float()
    count, lengths = min(_NEAREST, len(rows)), known.hidden.square().sum(dim=1)
    parts = []
    for first in range(0, len(structures), _ROWS_AT_ONCE):
        own = features.take(slice(first, first + _ROWS_AT_ONCE))
        distances = torch.addmm(lengths, own.hidden, known.hidden.T, alpha=-2)
        nearest = distances.topk(count, largest=False, sorted=False).indices
        near = known.take(nearest)
        among = torch.linalg.cholesky(near.kernel(near) + _NOISE * torch.eye(count))
        toward = own.take((slice(None), None)).kernel(near)
        parts.append((toward @ torch.cholesky_solve(targets[nearest, None], among))[:, 0, 0])
    return torch.cat(parts).numpy()
