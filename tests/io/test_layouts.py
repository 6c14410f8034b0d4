"""A value's meaning may stand in another column, and a row may be no point at all."""

import pytest
from pytest import approx

import vapora

# Benzene and acetone, from Stull (1947).
P = [5333, 13332, 26664, 53329, 101325]
T = {
    "benzene": [280.75, 299.25, 315.35, 333.75, 353.25],
    "acetone": [263.75, 280.85, 295.85, 312.65, 329.65],
}
# Toluene boils at 51.9 °C under 100 mmHg, and at 383.75 K under one atmosphere.
TOLUENE_TB = approx(383.75, abs=0.3)


def lines(name, form="{name},{t},{p}"):
    points = zip(T[name], P, strict=True)
    return "".join(form.format(name=name, t=t, p=p, kpa=p / 1000) + "\n" for t, p in points)


def boiling_points(result):
    return [float(row["tb_K"]) for row in result.rows]


def dittoed(name):
    return lines(name, "〃,{t},{p}").replace("〃", name, 1)


HEADER, BOTH = "name,T/K,p/Pa\n", lines("benzene") + lines("acetone")


@pytest.mark.parametrize(
    "text",
    [
        HEADER + lines("benzene") + HEADER + lines("acetone"),
        HEADER + ",K,Pa\n" + BOTH,
        HEADER + dittoed("benzene") + dittoed("acetone"),
        HEADER + BOTH + "Overall mean,306.4,39991\n",
        "T/K,p/Pa\n" + "".join(f"{name},\n" + lines(name, "{t},{p}") for name in T),
        "Sample No.,T/K,p/Pa\n" + lines("benzene", "101,{t},{p}") + lines("acetone", "102,{t},{p}"),
        "name,T/K,p,unit\n"
        + lines("benzene", "{name},{t},{p},Pa")
        + lines("acetone", "{name},{t},{kpa},kPa"),
        "name,T/K,relation,p/Pa\n"
        + "".join(lines(name, "{name},{t},=,{p}") for name in T)
        + "acetone,200,<,1000\n",
    ],
)
def test_each_layout_gives_the_two_curves(cli, text):
    result = cli("fit", "-", stdin=text)
    assert boiling_points(result) == approx([353.25, 329.65], abs=0.15)
    assert [row["points"] for row in result.rows] == ["5", "5"]


def test_a_pressure_in_the_cell_outranks_the_header_beside_a_column_of_units(cli, tmp_path):
    # Benzene, from Stull (1947).
    (tmp_path / "in.csv").write_text(
        "smiles,bp at 100 mmHg,bp unit\nc1ccccc1,353.25 at 760 mmHg,K\nc1ccccc1,26.1,°C\n"
    )
    normal, reduced = cli("predict", "in.csv", "-m", "moller", "-T", "299.25").rows
    assert float(normal["tb_K"]) == approx(353.25)
    assert float(reduced["pressure_Pa"]) == approx(13_332, rel=1e-3)


def test_a_second_table_in_other_units_is_refused(cli):
    text = HEADER + lines("benzene") + "name,T/K,p/kPa\n" + lines("acetone", "{name},{t},{kpa}")
    assert "row 7: another table starts here" in cli("fit", "-", stdin=text, status=2).stderr


def test_a_header_may_say_that_the_points_are_a_solids(cli):
    text = "T/K,Psub/Pa\n" + lines("benzene", "{t},{p}")
    assert cli("fit", "-", stdin=text).rows[0]["phase"] == "solid"


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("bp (°C/mmHg)", "51.9/100"),
        ("bp (°C/mmHg)", "110.6"),
        ("bp °C (torr)", "51-52.8 (100)"),
        ("bp (°C),bp pressure (mbar)", "51.9,133.3"),
        ("bp (°C),at (mmHg)", "51.9,100"),
        ("bp (°C),mmHg", "110.6,"),
        ("bp,bp unit", "231.1,°F"),
    ],
)
def test_the_pressure_or_the_unit_of_a_boiling_point_may_stand_apart(cli, tmp_path, header, cells):
    path = tmp_path / "list.csv"
    path.write_text(f"smiles,{header}\nCc1ccccc1,{cells}\n")
    (row,) = cli("predict", path).rows
    assert (float(row["tb_K"]), row["status"]) == (TOLUENE_TB, "ok")
    read = vapora.read_table(path).row(0, named=True)
    assert read.get("anchor_pressure_Pa", read["tb_K"]) in (approx(13_332, rel=1e-3), TOLUENE_TB)


def test_a_plain_pressure_beside_a_boiling_point_is_marked_until_it_is_settled(cli):
    text = "smiles,bp (°C),pressure (mmHg)\nCc1ccccc1,51.9,100\nCc1ccccc1,110.6,760\n"
    unsettled = cli("predict", "-", stdin=text)
    assert ["may be for the pressure" in row["reason"] for row in unsettled.rows] == [True, False]
    assert "tb_pressure=pressure (mmHg)" in unsettled.stderr
    settled = cli("predict", "-", "--column", "tb_pressure=pressure (mmHg)", stdin=text)
    assert boiling_points(settled) == [TOLUENE_TB] * 2
    vapor = "smiles,bp (°C),vapour pressure (kPa)\nCc1ccccc1,110.6,3.8\n"
    assert cli("predict", "-", stdin=vapor).rows[0]["status"] == "ok"


def test_a_chosen_column_with_a_logarithm_that_is_not_understood_has_no_unit(cli):
    text, choice = "T/K,-log10(p/bar)\n300,1\n", "pressure=-log10(p/bar)"
    assert "names no unit" in cli("fit", "-", "--column", choice, stdin=text, status=2).stderr
