"""The species of an atmospheric mechanism."""


def test_a_whole_mechanism_with_its_classes_of_volatility(cli, data):
    rows = cli("predict", data / "samples/mcm_3.3.1.xml", "--extra", "cstar,interval").rows
    by_name = {row["species"]: row for row in rows}
    assert len(rows) == 5833
    assert "a radical" in by_name["CH3O2"]["reason"]
    assert [
        by_name[name]["volatility_class"] for name in ("APINENE", "PINAL", "PINIC", "CH3O2")
    ] == ["VOC", "IVOC", "SVOC", ""]
    low, middle, high = (
        float(by_name["PINIC"][f"cstar_{end}ug_m3"]) for end in ("low_", "", "high_")
    )
    assert low < middle < high
