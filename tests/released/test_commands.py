"""Every command prints the JSON that release 0.1.0 printed, but for what `since` lists."""

import pytest
from typer.main import get_command

from elicitation.cli import app
from tests.released import since
from tests.released.recorded import COMMANDS, differences, expected, lay_out, run


@pytest.mark.slow
@pytest.mark.parametrize("case", COMMANDS)
def test_the_same_json(case, tmp_path, monkeypatch):
    folder, wanted = lay_out(tmp_path), expected("printed", case)
    since.bring_back_the_faults(folder, monkeypatch)
    assert list(wanted) == COMMANDS[case]
    for command in wanted:
        found = run(command, folder)
        found["printed"] = since.without_corrections(since.without_findings(found["printed"]))
        found["printed"] = since.without_additions(found["printed"], wanted[command]["printed"])
        assert differences(found, wanted[command]) == [], command


@pytest.mark.slow
def test_verify_passes_on_a_signed_result_and_says_what_corrects_it(tmp_path):
    folder = lay_out(tmp_path)
    signed = expected("figures", "validated")["versions"][0]["blended"]["total"]["var"]
    text = (folder / "validated.toml").read_text("utf-8").replace(", cap = 6000000.0 }", " }", 1)
    (folder / "meant.toml").write_text(text.replace("expert = {", "expert = { cap = 6e6,", 1), "utf-8")
    meant = run("capital meant.toml", folder)["printed"]["blended"]["total"]["var"]
    found = run("verify --database studies.db", folder)
    assert (found["status"], found["printed"]["faults"]) == (0, [])
    (said,) = found["printed"]["warnings"]
    assert said.startswith("Validated (synthetic): Version 1 keeps its signed figures.")
    assert f"Capital becomes {meant:,.0f} EUR, in place of {signed:,.0f} EUR." in said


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
