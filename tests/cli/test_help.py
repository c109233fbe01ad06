"""The commands' help is worded when it is printed, and costs nothing to start."""

import subprocess
import sys

import pytest
from typer.testing import CliRunner

from elicitation.cli import app
from elicitation.language import speaking
from tests.language.pseudo import disguised, pseudo_language


@pytest.mark.parametrize(
    ("command", "texts"),
    [
        ([], ["Operational-risk capital from", "Show the version.", "Fit a law"]),
        (["backup"], ["Copy the database", "A new file.", "A SQLite file"]),
    ],
)
def test_help_is_in_the_readers_language(command, texts):
    with speaking(pseudo_language()):
        printed = CliRunner().invoke(app, [*command, "--help"], catch_exceptions=False).stdout
    assert [text for text in texts if disguised(text) not in " ".join(printed.split())] == []


@pytest.mark.parametrize("flag", ["--help", "--version"])
def test_help_and_the_version_load_nothing_heavy(flag):
    code = (
        f"import sys; from elicitation.cli import app; app(['{flag}'], standalone_mode=False);"
        "print({'babel', 'numpy', 'pandas', 'sqlalchemy'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.endswith("set()\n")
