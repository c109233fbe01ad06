"""`elicitation remind`, as a schedule runs it."""

import json
import subprocess
import sys

import pytest

from elicitation.study.remote.smtp import PASSWORD
from tests.mail_server import HOST, LOGIN, SECRET, Postbox, give_addresses, set_deadline_in

URL = "https://risk.example.com/capital"


@pytest.fixture
def command(workshop, tmp_path):
    give_addresses(workshop)
    workshop.open()
    return ["remind", "Synthetic study", "--database", tmp_path / "studies.db"]


@pytest.mark.slow
def test_it_sends_what_is_due_once(run, command, workshop, tmp_path, monkeypatch):
    with Postbox(tmp_path, login=True) as box:
        settings = {"HOST": HOST, "PORT": box.port, "FROM": "risk@example.com", "CA_FILE": box.certificate}
        for name, value in (settings | {"USER": LOGIN, "PASSWORD": SECRET}).items():
            monkeypatch.setenv(f"ELICITATION_SMTP_{name}", str(value))
        monkeypatch.setenv("ELICITATION_PUBLIC_URL", URL)
        assert "has no deadline" in run(*command)
        deadline = set_deadline_in(workshop, 5)
        assert (len(run(*command, "--dry-run", "--json")["due"]), box.arrived) == (3, [])
        box.at_rcpt["expert2@example.com"] = "550 No such user"
        run(*command, status=1)
        box.at_rcpt.clear()
        assert run(*command, "--json") == {
            "round": 1,
            "deadline": f"{deadline:%Y-%m-%dT%H:%M}:00Z",
            "sent": [{"name": "Expert 2", "address": "expert2@example.com"}],
            **{key: [] for key in ("failed", "unknown", "skipped", "due", "warnings")},
        }
        assert "No reminder is due" in run(*command)
    assert box.addresses == [f"expert{i}@example.com" for i in (1, 3, 2)]
    assert box.link().startswith(f"{URL}/join/")


@pytest.mark.slow
def test_two_processes_send_nothing_twice_and_one_in_doubt_stays_so(command, workshop, tmp_path):
    set_deadline_in(workshop, 5)
    with Postbox(tmp_path) as box:
        box.at_data["expert1@example.com"] = "drop"
        line = [sys.executable, "-c", "from elicitation.cli import main; main()", *command, *box.options()]
        line += ["--public-url", URL, "--json"]
        both = [subprocess.Popen(line, stdout=subprocess.PIPE) for _ in range(2)]
        printed = [json.loads(one.communicate()[0]) for one in both]
        later = json.loads(subprocess.run(line, capture_output=True, check=True).stdout)
    assert sorted(box.addresses) == [f"expert{i}@example.com" for i in (1, 2, 3)]
    assert [one["code"] for result in printed for one in result["unknown"]] == ["mail-unconfirmed"]
    assert sorted(one.returncode for one in both) == [0, 1]
    assert later["warnings"][0].startswith("Expert 1 may or may not have got it.")


@pytest.mark.parametrize(
    ("options", "password", "named"),
    [
        ([], "", "--smtp-host"),
        (["--smtp-from", "a@example.com"], "", "need --smtp-host"),
        (["--smtp-host", HOST], "", "--smtp-from"),
        (["--smtp-host", f"{HOST}:25"], "", "--smtp-port"),
        (["--smtp-host", HOST, "--smtp-from", "nobody"], "", "--smtp-from"),
        (["--smtp-host", HOST, "--smtp-from", "a@example.com"], "", "--public-url"),
        (["--smtp-host", HOST, "--smtp-from", "a@example.com", "--smtp-user", LOGIN], "", PASSWORD),
        (["--smtp-host", HOST, "--smtp-from", "a@example.com", "--smtp-user", LOGIN], "s3crét", "ASCII"),
        (["--smtp-host", HOST, "--smtp-from", "a@example.com", "--smtp-ca-file", "bank/model.toml"], "", "PEM"),
    ],
)
def test_a_bad_set_up_is_refused_by_name(run, monkeypatch, options, password, named):
    monkeypatch.setenv(PASSWORD, password)
    refusal = run("remind", "Any", "--database", "none.db", *options, status=2)
    assert named in refusal
    assert "s3cr" not in refusal
