"""No output replaces an input, or another output."""

import shutil
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

MEASUREMENTS = Path(__file__).parents[2] / "examples/measurements.csv"
PARAMETERS = Path(__file__).parents[1] / "data/parameters_v1.json"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


@pytest.mark.parametrize(
    "command",
    [
        "fit m.csv -o m.csv",
        "fit m.csv -o sub/../m.csv",
        "fit m.csv -o soft.csv",
        "fit soft.csv -o hard.csv",
        "fit m.csv -o new.csv --points m.csv",
        "fit m.csv -o new.csv --report soft.pdf",
        "fit m.csv -o new.csv --points ./new.csv",
        "fit m.csv -o new.csv --points dangling.csv",
        "refit m.csv -o m.csv",
        "refit m.csv -o new.json --table m.csv",
        "refit m.csv -o new.json --table new.json",
        "refit m.csv --start mine.json -o mine.json",
        "predict CCO --parameters mine.json -o mine.json",
        "plot --data m.csv -o soft.pdf",
    ],
)
def test_an_output_that_would_destroy_a_file_is_refused(cli, tmp_path, command):
    shutil.copy(MEASUREMENTS, "m.csv")
    shutil.copy(PARAMETERS, "mine.json")
    Path("sub").mkdir()
    Path("hard.csv").hardlink_to("m.csv")
    for link, target in (("soft.csv", "m.csv"), ("soft.pdf", "m.csv"), ("dangling.csv", "new.csv")):
        Path(link).symlink_to(target)
    before = contents(tmp_path)
    assert "choose" in cli(*command.split(), status=2).stderr
    assert contents(tmp_path) == before


def test_a_file_on_standard_input_is_an_input_too(tmp_path):
    path = Path(shutil.copy(MEASUREMENTS, tmp_path))
    with path.open() as stream:
        command = [sys.executable, "-m", "vapora", "fit", "-", "-o", path]
        assert subprocess.run(command, stdin=stream, capture_output=True).returncode == 2
    assert path.read_bytes() == MEASUREMENTS.read_bytes()


def test_predict_may_add_its_columns_to_a_plain_table(cli):
    Path("t.csv").write_text("smiles,note\nCCO,mine\n")
    cli("predict", "t.csv", "-o", "t.csv")
    assert Path("t.csv").read_text().splitlines()[1].startswith("CCO,mine,298.15,")


def test_predict_does_not_replace_a_table_with_a_title(cli):
    Path("t.csv").write_text("Solvents in stock\nsmiles,note\nCCO,mine\n")
    cli("predict", "t.csv", "-o", "t.csv", status=2)
    assert Path("t.csv").read_text().startswith("Solvents in stock")


@pytest.mark.parametrize(
    ("cell", "sheets", "status"), [("text", 1, 0), ("=1+1", 1, 2), ("text", 2, 2)]
)
def test_predict_replaces_a_workbook_only_if_all_of_it_comes_back(cli, cell, sheets, status):
    book = openpyxl.Workbook()
    book.active.append(["smiles", "note"])
    book.active.append(["CCO", cell])
    if sheets > 1:
        book.create_sheet().append(["remarks"])
    book.save("t.xlsx")
    cli("predict", "t.xlsx", "-o", "t.xlsx", status=status)
    after = openpyxl.load_workbook("t.xlsx")
    assert (len(after.sheetnames), after.active["B2"].value) == (sheets, cell)
