"""The causes of a caution or a failure, as data."""

import re
from pathlib import Path

import numpy as np
import pytest

import vapora
from reference import AWKWARD, quietly
from vapora import Flag, _core

ESTER = "CCCCOC(=O)C(C)COC"


@pytest.mark.parametrize(
    ("structure", "keywords", "t", "flag"),
    [
        ("C1CC", {}, 300, Flag.FAILED | Flag.INVALID_STRUCTURE),
        ("CC(=O)[O-].[Na+]", {}, 300, Flag.FAILED | Flag.SALT),
        ("CCO.CCC", {}, 300, Flag.FAILED | Flag.MIXTURE),
        ("CC(=O)[O-]", {}, 300, Flag.FAILED | Flag.ION),
        ("CO[O]", {}, 300, Flag.FAILED | Flag.RADICAL),
        ("CCS", {"method": "simpol"}, 300, Flag.FAILED | Flag.OUT_OF_SCOPE),
        (ESTER, {"method": "bank"}, 300, Flag.FAILED | Flag.NOT_IN_BANK),
        (ESTER, {"tb": -1}, 300, Flag.FAILED | Flag.INVALID_INPUT),
        (ESTER, {}, 5, Flag.FAILED | Flag.BELOW_RANGE),
        (ESTER, {}, np.nan, Flag.FAILED | Flag.NO_TEMPERATURE),
        ("ethanol", {}, 600, Flag.FAILED | Flag.SUPERCRITICAL),
        ("naphthalene", {"phase": "solid"}, 400, Flag.FAILED | Flag.ABOVE_RANGE),
        ("naphthalene", {}, 300, Flag.SOLID),
        (ESTER, {"phase": "solid"}, 350, Flag.MOLTEN),
        (ESTER, {"tb": 700}, 500, Flag.FAR_FROM_ESTIMATE),
        ("C" * 90, {}, 300, Flag.LARGE | Flag.BELOW_VALIDATED | Flag.WIDE_INTERVAL),
        ("OC" + "C(O)" * 14 + "CO", {}, 600, Flag.POLAR),
        ("CP(F)C#N", {}, 300, Flag.UNFAMILIAR),
        ("Cl[Si](Cl)(Cl)[Si](Cl)(Cl)Br", {}, 400, Flag.FALLBACK),
    ],
)
def test_a_cause_raises_its_flag(structure, keywords, t, flag):
    assert flag in Flag(int(quietly(vapora.predict, [structure], **keywords).flags(t)[0]))


@pytest.mark.parametrize("method", ["auto", *(method.name for method in vapora.methods())])
@pytest.mark.parametrize("phase", ["liquid", "solid", "stable"])
def test_the_status_follows_from_the_flags(method, phase):
    structures = [*AWKWARD, "CCO", "C" * 10, "naphthalene", "C1CC", "[Na+].[Cl-]"]
    curves, t = quietly(vapora.predict, structures, method, phase=phase), [20, 250, 350, 550, 900]
    flags, (status, reason) = curves.flags(t), curves.status(t)
    failed = flags & Flag.FAILED != 0
    assert (status == np.where(failed, "failed", np.where(flags, "caution", "ok"))).all()
    assert ((reason == "") == (flags == 0)).all()
    assert (np.isnan(quietly(curves.pressure, t)) == failed).all()
    assert (flags != Flag.FAILED).all()
    assert not (flags & Flag.UNCLASSIFIED).any()


def test_the_core_and_the_manual_have_the_same_flags():
    assert {name: Flag[name.upper()] for name in _core.FLAGS} == _core.FLAGS
    page = (Path(__file__).parents[2] / "docs/flags.md").read_text()
    assert re.findall(r"^\| `([A-Z_]+)` \|", page, re.MULTILINE) == list(Flag.__members__)


def test_the_command_gives_their_names(cli):
    rows = cli("predict", "CCO", "naphthalene", "CCO.O", "--extra", "flags").rows
    assert [row["flags"] for row in rows] == ["", "SOLID", "FAILED|MIXTURE"]
