"""The numbers of each curve, by name."""

from typing import Any

import numpy as np

from vapora._curves.data import CurveData


def list_coefficients(data: CurveData) -> list[dict[str, Any]]:
    listed: list[dict[str, Any]] = [{"equation": None} for _ in range(len(data))]
    has_curve = ~data.reason.present
    for block in data.blocks:
        numbers = np.column_stack(list(block.parameters.values()))
        for row, values in zip(np.asarray(block.rows).tolist(), numbers.tolist(), strict=True):
            if has_curve[row]:
                listed[row] = {
                    "equation": block.equation,
                    **dict(zip(block.parameters, values, strict=True)),
                }

    for name, term in (
        ("shift", data.shift),
        ("correction", data.correction),
        ("melting", data.melting),
    ):
        table = np.column_stack([data.full(column) for column in vars(term).values()])
        for row in np.flatnonzero(table.any(axis=1) & has_curve).tolist():
            listed[row][name] = dict(zip(vars(term), table[row].tolist(), strict=True))
    return listed
