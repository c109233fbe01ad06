import json
import sys

import pytest

from elicitation import example
from elicitation.cli import main


@pytest.fixture
def run(monkeypatch, capsys, tmp_path):
    def run(*arguments, status=0):
        monkeypatch.setattr(sys, "argv", ["elicitation", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        out, err = capsys.readouterr()
        assert stop.value.code == status, err
        return err if status else json.loads(out) if "--json" in arguments else out

    monkeypatch.chdir(tmp_path)
    (tmp_path / "bank").mkdir()
    (tmp_path / "bank" / "losses.csv").write_bytes(example.losses_csv())
    (tmp_path / "bank" / "model.toml").write_text(example.model_toml(), "utf-8")
    return run
