"""`elicitation sheets` and `answers`."""

import json
from pathlib import Path

import pytest

from elicitation.cli import main
from tests import sheets

pytestmark = pytest.mark.slow


@pytest.fixture
def command(workshop, tmp_path, monkeypatch, capsys):
    """Gives the exit status, and what was printed on each stream."""
    monkeypatch.chdir(tmp_path)

    def run(name, *arguments):
        monkeypatch.setattr(
            "sys.argv", ["elicitation", name, "Synthetic study", *arguments, "--database", "studies.db"]
        )
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, *capsys.readouterr()

    return run


def test_sheets_go_out_and_come_back(workshop, command):
    assert command("sheets", "-o", "out") == (2, "", "No round is open. Open one on the Rounds page first.\n")
    workshop.open()
    files = json.loads(command("sheets", "-o", "out", "--json")[1])["files"]
    assert files == [str(Path("out", f"round-1-expert-{i}.xlsx")) for i in (1, 2, 3)]
    for path, answer in zip(map(Path, files), [(4, "200k"), (5, "9m"), (7, 250_000)], strict=True):
        path.write_bytes(sheets.filled(path.read_bytes(), {"Internal": answer}))
    workshop.answer(2, 8, 300_000)

    stored = workshop.everything_stored()
    status, out, _ = command("answers", *files, "missing.xlsx", "--dry-run")
    assert (status, workshop.everything_stored()) == (0, stored)
    for said in ("1 answer is ready to save. 3 are left out.", "add --replace", "add --confirm-far"):
        assert said in out

    first = json.loads(command("answers", *files, "--json")[1])
    assert (first["accepted"], first["changes"][0]["mean_annual_loss"]) == (1, 200_000)
    held = [(one["expert"], one["code"]) for one in first["refused"]]
    assert held == [("Expert 2", "entered-far-unconfirmed"), ("Expert 3", "entered-over-own")]
    second = json.loads(command("answers", *files, "--json", "--replace", "--confirm-far")[1])
    assert (second["accepted"], second["unchanged"], second["refused"]) == (2, 1, [])

    filled = Path(files[0]).read_bytes()
    status, _, error = command("sheets", "-o", "out")
    assert (status, Path(files[0]).read_bytes()) == (2, filled)
    assert "would be overwritten" in error


def test_with_nothing_to_take_the_status_is_2_and_the_json_still_says_why(workshop, command):
    workshop.open()
    assert command("sheets", "-o", "out", "--paper")[0] == 0
    status, out, error = command("answers", str(Path("out", "forms.pdf")), "--json")
    assert (status, json.loads(out)["accepted"], len(json.loads(out)["refused"])) == (2, 0, 1)
    assert "forms.pdf" in error
    assert command("sheets", "-o", "studies.db")[0] == 2
