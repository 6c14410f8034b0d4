"""Fits the three rows that every public copy of Moller's Table A.1 has lost, with all else held.

    python -m training.lost_rows DATA_FOLDER

It prints the values that moller.tsv holds. Validation and test compounds are left out.
"""

import sys
import warnings
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares

import vapora
from training.scoring import TRAINING, having, load_measurements, ratios_of
from vapora._chem.structures import screen
from vapora._methods import moller

LOST = ("18", "35", "38")


def main(folder: Path) -> None:
    warnings.simplefilter("ignore", vapora.VaporaWarning)
    data = having(load_measurements(folder), "tb")
    data = data.of_compounds(
        np.isin(data.constants["bucket"], TRAINING)
        & vapora.predict(data.structures, "moller", data.constants["tb"]).ok
    )

    table = moller.published().tables["moller"]
    picks = np.array([[float(row.id == lost) for lost in LOST] for row in table.rows])
    counts = screen(tuple(data.structures), [table.model_of(picks, ["B"])], 1).outputs[0].values
    present = picks.T @ table.values(["B"])[:, 0]

    tb = data.constants["tb"][data.index]
    by_b = (data.t - tb) / (data.t - (tb**1.485 / 135 - 2.65))
    error = np.log(ratios_of(data, vapora.predict(data.structures, "moller", data.constants["tb"])))
    # Each compound's own best shift of B', and how firmly its points pin that shift.
    leverage = np.sqrt(data.means(by_b**2))
    shift = -data.means(np.nan_to_num(error) * by_b) / leverage**2
    rows = counts.any(axis=1) & np.isfinite(shift)

    fit = least_squares(
        lambda v: (leverage * (counts @ (v - present) - shift))[rows],
        present,
        loss="cauchy",
        f_scale=0.1,
    )
    errors = np.sqrt(
        np.diag(np.linalg.inv(fit.jac.T @ fit.jac)) * 2 * fit.cost / (rows.sum() - len(LOST))
    )
    for i, lost in enumerate(LOST):
        print(
            f"row {lost}: {fit.x[i]:.3f} ± {errors[i]:.3f}, from {(counts[rows, i] > 0).sum()} "
            "compounds"
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
