"""Refits Moller's method to a table of measurements, saves the result, and uses it."""

import tempfile
from pathlib import Path

import vapora

data = vapora.read_table(Path(__file__).with_name("measurements.csv"))
mine = vapora.refit(
    data["smiles"], data["temperature_K"], data["pressure_Pa"], "moller", data["tb_K"]
)
print(mine)

for value in mine.parameters:
    if value.table == "moller" and (value.compounds or 0) >= 3:
        print(
            f"row {value.id:6} {value.column} = {value.value:8.4f} ± {value.standard_error:.4f}, "
            f"from {value.compounds} compounds"
        )

with tempfile.TemporaryDirectory() as folder:
    path = Path(folder) / "mine.json"
    mine.save(path)
    heptane = vapora.vapor_pressure(
        "CCCCCCC", 298.15, tb=371.6, parameters=vapora.load_parameters(path)
    )
print(f"Heptane at 25 °C: {heptane:.0f} Pa")
