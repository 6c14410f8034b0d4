"""The examples, and the code and commands in the manual, run as they are written."""

import doctest
import importlib
import pkgutil
import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest

import vapora

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.fixture(autouse=True)
def _beside_the_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("screen_library", "diethyl ether"),
        ("refit_own_data", "on compounds left out"),
        ("flash_with_thermo", "vapour fraction"),
    ],
)
def test_examples(name, expected, capsys):
    runpy.run_path(f"examples/{name}.py", run_name="__main__")
    assert expected in capsys.readouterr().out


@pytest.mark.parametrize(
    "page", [page for page in PAGES if ">>>" in page.read_text()], ids=lambda page: page.name
)
def test_python_in_the_manual(page):
    test = doctest.DocTestParser().get_doctest(
        page.read_text().replace("```", "\n"), {}, page.name, str(page), 0
    )
    assert (
        doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS)
        .run(test)
        .failed
        == 0
    )


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "$ vapora" in page.read_text()], ids=lambda page: page.name
)
def test_commands_in_the_manual(page, cli):
    for command in re.findall(r"^\$ vapora (.*)", page.read_text(), re.MULTILINE):
        cli(*shlex.split(command, comments=True))


@pytest.mark.parametrize(
    "name",
    [
        m.name
        for m in pkgutil.walk_packages(vapora.__path__, "vapora.")
        if "_training" not in m.name
    ],
)
def test_examples_in_docstrings(name):
    module = importlib.import_module(name)
    # Public classes give the package as their module, which doctest would take for an import.
    objects = [
        module,
        *(getattr(vapora, n) for n in ("Curves", "ParameterSet") if name == "vapora._curves"),
    ]
    tests = [
        test
        for o in objects
        for test in doctest.DocTestFinder().find(
            o, module=None if o is module else False, globs=dict(vars(module))
        )
    ]
    assert not any(doctest.DocTestRunner().run(test).failed for test in tests)
