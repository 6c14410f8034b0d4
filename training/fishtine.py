"""Fits Fishtine's factor for the classes of grain_watson.tsv that are marked as fitted.

    python -m training.fishtine DATA_FOLDER

It prints the values that the table holds. Validation and test compounds are left out.
"""

import sys
import warnings
from pathlib import Path

import numpy as np

import vapora
from training.scoring import TRAINING, having, in_buckets, load_measurements, points_where
from vapora._chem.structures import screen
from vapora._methods import grain_watson


def main(folder: Path) -> None:
    warnings.simplefilter("ignore", vapora.VaporaWarning)
    data = having(load_measurements(folder), "tb")
    data = in_buckets(data, TRAINING)
    data = points_where(data, 0.95 * data.constants["tb"][data.index] > data.t)

    # ln(P / atm) is proportional to the factor.
    with_unit_factor = vapora.predict(
        data.structures, "grain-watson", data.constants["tb"], kf=1
    ).pressure(data.t, index=data.index)
    x, y = np.log(with_unit_factor / 101_325), np.log(data.p / 101_325)
    factors = data.means(x * y) / data.means(x * x)

    table = grain_watson.published().tables["grain_watson"]
    counts = screen(tuple(data.structures), [table.counting_model()], 1).outputs[0].values
    for row, members in zip(table.rows, counts.T > 0, strict=True):
        if row.source == "fitted":
            print(f"{row.id}: {np.nanmedian(factors[members]):.3f}, from {members.sum()} compounds")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
