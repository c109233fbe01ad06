"""Checks a copy installed from a wheel, away from the checkout: python -m tests.installed COMMAND FOLDER."""

import json
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.browser.driver import Person, Server, launch

command, folder = sys.argv[1], Path(sys.argv[2])
subprocess.run([command, "example", "bank"], cwd=folder, check=True)
printed = subprocess.run([command, "capital", "bank/model.toml", "--json"], cwd=folder, check=True, capture_output=True)
assert abs(json.loads(printed.stdout)["blended"]["total"]["var"] / 1_768_581e3 - 1) < 2e-3

for name in ("pack.pptx", "pack.pdf"):
    subprocess.run([command, "report", "bank/study.zip", "-o", name], cwd=folder, check=True)

server = Server(folder, [command, "serve", "--no-browser", "--port"])
try:
    with sync_playwright() as playwright:
        newcomer = Person(launch(playwright), server.link)
        newcomer.click("Open the worked example")
        newcomer.sees("1.77 billion MAD")
        assert newcomer.faults == []
finally:
    server.stop()
print("The installed wheel serves the app and computes capital.")
