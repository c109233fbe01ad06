"""Every command prints the JSON that release 0.1.0 printed."""

import pytest
from typer.main import get_command

from elicitation.cli import app
from tests.released.recorded import COMMANDS, differences, expected, lay_out, run


@pytest.mark.slow
@pytest.mark.parametrize("case", COMMANDS)
def test_the_same_json(case, tmp_path):
    folder, wanted = lay_out(tmp_path), expected("printed", case)
    assert list(wanted) == COMMANDS[case]
    for command in wanted:
        assert differences(run(command, folder), wanted[command]) == [], command


def test_no_command_has_gone():
    recorded = {command.split()[0] for commands in COMMANDS.values() for command in commands}
    assert recorded | {"serve"} <= set(get_command(app).commands)


@pytest.mark.parametrize(
    "found",
    [
        {"b": ["x", True], "a": 1.0},
        {"a": 1.001, "b": ["x", True]},
        {"a": 1.0, "b": ["X", True]},
        {"a": 1.0, "b": ["x", 1]},
        {"a": 1.0, "b": ["x"]},
        {"a": None, "b": ["x", True]},
    ],
)
def test_the_comparison_sees_a_difference(found):
    assert len(differences(found, {"a": 1.0, "b": ["x", True]})) == 1


def test_only_an_error_may_differ_by_a_processors_rounding():
    assert differences({"error": 4.6397e-6}, {"error": 4.6356e-6}) == []
    assert len(differences({"error": 4.8e-6}, {"error": 4.6356e-6})) == 1
    assert len(differences({"share": 4.6397e-6}, {"share": 4.6356e-6})) == 1
