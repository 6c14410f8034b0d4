import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile(
    "seeded", derandomize=True, max_examples=150, deadline=None, database=None
)
settings.load_profile("seeded")

ROOT = Path(__file__).parents[1]


@pytest.fixture(scope="session")
def data():
    folder = Path(os.environ.get("VAPORA_DATA", ROOT.parent / "shared/data"))
    if not (folder / "points.csv").exists():
        pytest.skip("the measurements are not part of the project; VAPORA_DATA names their folder")
    return folder


@pytest.fixture(scope="session")
def screening(data):
    from training.scoring import load_screening

    return load_screening(data)


@pytest.fixture(scope="session")
def measurements(data):
    from training.scoring import load_measurements

    return load_measurements(data)


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Runs the command in a scratch folder. The result's `rows` is its output, read as CSV."""
    import csv
    import io
    import warnings

    from typer.testing import CliRunner

    from vapora._cli.main import make_app

    monkeypatch.chdir(tmp_path)
    app = make_app()

    def run(*arguments, status=0, stdin=None):
        with warnings.catch_warnings():
            warnings.simplefilter("default")
            result = CliRunner().invoke(
                app, [str(a) for a in arguments], input=stdin, catch_exceptions=False
            )
        assert result.exit_code == status, result.stderr
        result.rows = list(csv.DictReader(io.StringIO(result.stdout)))
        return result

    return run
