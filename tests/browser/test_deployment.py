"""The documented nginx set-up, with TLS and a sub-path, before two processes on PostgreSQL and an OIDC provider."""

import re
import shutil
import socket
import subprocess
import time

import pytest
from oidc_provider_mock import User as Account
from oidc_provider_mock import run_server_in_thread

from elicitation.study.access import links, people
from elicitation.study.access.work import User
from elicitation.study.storage.database import Database
from tests.browser import steps
from tests.browser.driver import ROOT, Server, script
from tests.postgres import free_port
from tests.workshop import Workshop, losses_csv

GUIDE = (ROOT / "docs" / "deployment.md").read_text("utf-8")
ACCOUNTS = [
    Account(sub="verified", claims={"email": "Expert@Example.test", "email_verified": True}),
    Account(sub="successor", claims={"email": "expert@example.test", "xms_edov": True}),
    Account(sub="unverified", claims={"email": "expert@example.test", "email_verified": False}),
]


def start_nginx(folder, port, servers):
    certificate = ["-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=127.0.0.1"]
    files = ["-keyout", "elicitation.key", "-out", "elicitation.crt"]
    subprocess.run(["openssl", "req", *certificate, *files], cwd=folder, check=True, capture_output=True)
    site = re.search(r"```nginx\n(.*?)```", GUIDE, re.DOTALL)[1].replace("/etc/ssl", str(folder))
    site = re.sub(r":850([12])", lambda found: f":{servers[int(found[1]) - 1].port}", site)
    scratch = "".join(
        f"{kind}_temp_path {folder}/{kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/nginx.pid; events {{}}\n"
        "http "
        f"{{ access_log {folder}/access.log; {scratch}\n{site.replace('listen 443', f'listen 127.0.0.1:{port}')} }}"
    )
    process = subprocess.Popen([nginx(), "-p", folder, "-c", "nginx.conf", "-e", folder / "error.log"])
    while process.poll() is None:
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return process
        time.sleep(0.1)
    raise AssertionError((folder / "error.log").read_text())


def nginx():
    return shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin") or pytest.skip("nginx is missing")


@pytest.fixture
def bank(browser, postgres, tmp_path):
    """Its address, its database, and its two servers."""
    nginx()
    port, location, servers = free_port(), postgres.new_database(), []
    url = f"https://127.0.0.1:{port}/capital"
    with run_server_in_thread(user_claims=ACCOUNTS) as provider:
        settings = re.search(r"```toml\n(.*?)```", GUIDE, re.DOTALL)[1]
        (tmp_path / "sign-on.toml").write_text(
            settings.replace("https://login.example.com", f"http://127.0.0.1:{provider.server_port}")
        )
        options = ["--public-url", url, "--sign-on", tmp_path / "sign-on.toml", "--database", location, "--no-link"]
        for name in "ab":
            (tmp_path / name).mkdir()
            servers.append(
                Server(tmp_path / name, [script("elicitation"), "serve", *options, "--port"], base="/capital")
            )
        proxy = start_nginx(tmp_path, port, servers)
        yield url, location, servers
        proxy.kill()
        proxy.wait()
    for server in servers:
        server.stop()


def sign_on(person, account):
    # The provider's own page asks for a style sheet from elsewhere. It is answered here.
    person.context.route("https://cdn.jsdelivr.net/**", lambda route: route.fulfill(body=""))
    person.button("Sign in with your work account").click()
    person.page.get_by_role("button", name=account, exact=True).first.click()
    person.sees("Sign out")
    person.settle()
    person.faults = [url for url in person.faults if "picocss" not in url]


def test_a_round_behind_nginx_with_sign_on(bank, arrive, postgres, tmp_path):
    url, location, servers = bank
    owner = User(Database(location))
    workshop, other = Workshop(owner), Workshop(owner, "Another study")
    for study, position in ((workshop, 0), (other, 4)):
        person = people.list_people(owner, study.id)[position]
        profile = people.Profile(person.name, person.profile.role, person.profile.ratings, email="expert@example.test")
        people.update_person(owner, study.id, person.id, person.revision, profile)
    workshop.open()

    impostor = arrive(f"{url}/")
    sign_on(impostor, "unverified")
    impostor.sees("no verified e-mail address")
    expert = arrive(f"{url}/")
    sign_on(expert, "verified")
    expert.sees("Another study, as viewer")
    expert.button("Synthetic study, as expert").click()
    expert.sees("Objective")
    successor = arrive(f"{url}/")
    sign_on(successor, "successor")
    successor.sees("Another study, as viewer")
    assert successor.button("Synthetic study, as expert").count() == 0
    expert.click("Go to my estimates")
    steps.simulate(expert, "Internal fraud", 7, 314_159)
    expert.fill("Your argument", "A confidential remark")
    postgres.stop()
    try:
        expert.click("Accept")
        expert.sees("The database does not answer just now")
        assert expert.context.request.get(f"{url}/health").status == 503
    finally:
        postgres.start()
    expert.click("Try again")
    expert.sees("Do they look plausible?")
    assert expert.main.get_by_role("textbox", name="Your argument").input_value() == "A confidential remark"
    steps.accept(expert)
    cookies = expert.context.cookies()
    assert all(cookie["secure"] for cookie in cookies)
    (mine,) = (cookie for cookie in cookies if cookie["name"].startswith("elicitation_link_"))
    assert (mine["path"], mine["httpOnly"], expert.context.request.get(f"{url}/health").status) == (
        "/capital",
        True,
        200,
    )

    start = subprocess.run(
        [script("elicitation"), "link", "--public-url", url, "--database", location], capture_output=True, text=True
    ).stdout.strip()
    facilitator = arrive(start)
    steps.start_study(facilitator, "Through the proxy")
    (tmp_path / "losses.csv").write_bytes(losses_csv())
    facilitator.upload(tmp_path / "losses.csv")
    steps.save_history(facilitator)
    facilitator.go("Capital")
    assert b"Internal fraud" in facilitator.download("Model file", tmp_path).read_bytes()
    for server in servers:  # each process alone shows the same study
        colleague = arrive(
            f"{server.url}/capital/join/{links.issue_link(owner, workshop.id, workshop.evaluator.participant_id)}"
        )
        colleague.go("Rounds")
        colleague.sees("1 of 6 answers in")

    expert.button("Switch study or sign out").click()
    expert.sees("Open a study")
    assert expert.context.request.get(f"{url}/join/{mine['value']}").status == 403
    logs = "".join(path.read_text() for path in tmp_path.rglob("*.log"))
    assert "/capital/health" in logs
    assert [x for x in (mine["value"], start[-40:], "code=", "314159", "confidential") if x in logs] == []
    owner.database.engine.dispose()
