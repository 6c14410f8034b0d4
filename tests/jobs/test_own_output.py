"""vapora's own output, read back."""

import pytest
from pytest import approx

BENZENE = "smiles,T/K,p/Pa\n" + "".join(
    f"c1ccccc1,{t},{p}\n"
    for t, p in (
        (280.75, 5333),
        (299.25, 13332),
        (315.35, 26664),
        (333.75, 53329),
        (353.25, 101325),
    )
)


def test_an_estimated_boiling_point_is_never_read_back_as_measured(cli):
    text = "smiles,tb_K\nCCCCOC(=O)C(C)COC,\nCCCCOC(=O)C(C)CO,480\n"
    for source in (text, "smiles\nCCCCOC(=O)C(C)COC\n"):
        direct = cli("predict", "-", "-m", "gnn", "-T", "300", stdin=source).rows
        for _ in range(3):
            source = cli("predict", "-", "-m", "moller", "-T", "300", stdin=source).stdout
            again = cli("predict", "-", "-m", "gnn", "-T", "300", stdin=source).rows
            assert [row["tb_K"] for row in again] == [row["tb_K"] for row in direct]


@pytest.mark.parametrize(
    "flags",
    [
        (),
        ("--base", "10", "--pressure-unit", "mmHg", "--temperature-unit", "C"),
        ("-e", "wagner-3-6", "--fix", "tc=562", "--fix", "pc=4.9e6"),
    ],
)
def test_a_table_of_fits_gives_its_own_curves(cli, flags):
    doubled = BENZENE.replace("c1ccccc1", "CCCCCCCCCC")  # No estimate of decane is near these.
    fits = cli("fit", "-", *flags, stdin=doubled).stdout
    inside, outside = cli("predict", "-", "-T", "315.35", "-T", "400", stdin=fits).rows
    assert float(inside["pressure_Pa"]) == approx(26_664, rel=0.01)
    assert "validated range (to 353 K)" in outside["reason"]
    assert (
        float(cli("predict", "-", "-m", "auto", "-T", "315.35", stdin=fits).rows[0]["pressure_Pa"])
        < 1000
    )
