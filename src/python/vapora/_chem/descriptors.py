"""Molecular descriptors that are not sums over groups."""

from collections import defaultdict

import numpy as np

from vapora._base.arrays import Floats
from vapora._base.errors import StructureError
from vapora._chem.structures import Batch, read_molecule


def vea1(structures: Batch) -> Floats:
    """The summed magnitudes of the adjacency matrix's eigenvector for its lowest eigenvalue.

    It is NaN for a structure that cannot be read.
    """
    by_size: dict[int, dict[int, Floats]] = defaultdict(dict)
    for row, structure in enumerate(structures):
        try:
            atoms = read_molecule(structure).atoms()
        except StructureError:
            continue
        labels = [atom["label"] for atom in atoms]
        by_size[len(atoms)][row] = np.array(
            [np.isin(labels, [bond["to"] for bond in atom["bonds"]]) for atom in atoms], float
        )

    values = np.full(len(structures), np.nan)
    for matrices in by_size.values():
        eigenvalues, vectors = np.linalg.eigh(np.array(list(matrices.values())))
        # Where the lowest eigenvalue is repeated, as in odd rings, no one vector is right, but
        # each atom's weight within their whole space is.
        lowest = (eigenvalues - eigenvalues[:, :1] < 1e-9)[:, None, :]
        weights = np.sqrt((vectors**2 * lowest).sum(axis=2) / lowest.sum(axis=2))
        values[list(matrices)] = weights.sum(axis=1).round(10)
    return values


def vea1_of_chain(atoms: Floats) -> Floats:
    """The same for an unbranched chain, in closed form."""
    return np.sqrt(2 / (atoms + 1)) / np.tan(np.pi / (2 * (atoms + 1)))
