"""What release 0.1.0 wrote and printed, and how today's results are held against it.

`0.1.0/record.py` uses this with that release's code, so it imports nothing of Elicitation but the command itself.
"""

import gzip
import io
import json
import math
import re
import shlex
import shutil
import sqlite3
from contextlib import chdir, closing, redirect_stderr, redirect_stdout
from pathlib import Path
from unittest.mock import patch

from elicitation import __version__
from elicitation.cli import main

FOLDER = Path(__file__).parent / "0.1.0"
STUDIES = {
    name.lower().replace(" ", "-"): f"{name} (synthetic)"
    for name in (
        "Validated",
        "Reopened",
        "Mid-round",
        "Scenarios",
        "Ranges",
        "Top-down",
        "Analyses",
        "Imported",
        "Next year",
    )
}

_QUICK = "--bootstrap 0"
_SPLICED = f"--method smc --severity weibull-pareto {_QUICK}"
_VALIDATED, _REOPENED = (f"'{STUDIES[name]}' --database studies.db" for name in ("validated", "reopened"))
# Each case's commands run in turn, with --json, in a folder of their own that holds the stored files.
COMMANDS = {
    "example": [
        "example new",
        "losses new/losses.csv",
        f"fit new/losses.csv --period half-year {_QUICK}",
        "capital new/model.toml",
        "import new/study.zip --database new.db",
        "verify --database new.db",
    ],
    "losses": [
        "losses untidy.csv",
        "losses untidy.csv --business-line none --unit 1000 --currency EUR --map-category 'Other mishaps=EF'",
        "losses heavy.csv --date none --category none",
    ],
    "fit": [
        "fit untidy.csv --bootstrap 19",
        f"fit losses.csv --period quarter --start 2016-01-01 --end 2023-12-31 --threshold 2k --level 0.99 {_QUICK}",
        f"fit losses.csv --pooled --outliers --severity lognormal {_QUICK}",
    ],
    "fit-other-laws": [
        f"fit heavy.csv --severity gamma --severity pareto --severity log-logistic --severity weibull-pareto {_QUICK}",
        f"fit heavy.csv --method quantile-distance {_QUICK}",
        f"fit more.csv --method interquantile {_QUICK}",
    ],
    "fit-smc": [f"fit heavy.csv {_SPLICED} --tail-index 2 --save-posterior new.json"],
    "fit-stored-posterior": [f"fit more.csv {_SPLICED} --posterior posterior.json"],
    "fit-gibbs": [
        f"fit heavy.csv --severity lognormal-mixture --sweeps 400 {_QUICK}"
        " --external peers.csv --external-threshold 50k --external-factor 0.8"
    ],
    "capital": [f"capital {name}.toml" for name in ("validated", "reopened", "analyses", "from-losses")],
    "capital-flags": [
        "capital from-losses.toml --bridge --curve --exceedance --monte-carlo 20000 --seed 3",
        "capital validated.toml --weight 0.8",
    ],
    "score": ["score panel.dtt", "score panel.dtt --cutoff 0.05 --robustness"],
    "range": [
        "range 4k 25k 200k",
        "range 10 20 45 --levels 25,50,75 --law gamma",
        "range 1000 2000 5000 10000 50000 --chips 2,6,8,4 --law weibull --threshold 1000",
        "range 10 11 1000",
    ],
    "look-back": [f"look-back '{STUDIES['next-year']}' --database studies.db"],
    "influence": [
        f"influence '{STUDIES[name]}' --database studies.db"
        for name in ("validated", "reopened", "scenarios", "ranges")
    ],
    "report": [
        f"report {_REOPENED} -o pack.xlsx",
        "report reopened.zip -o pack.pptx",
        f"report {_VALIDATED} -o briefing.pdf --briefing",
    ],
    "export-and-import": [
        f"export {_REOPENED} -o new.zip",
        "import new.zip --database new.db",
        "import reopened.zip --name Again --database new.db",
        "verify --database new.db",
    ],
    "backup-and-restore": [
        "backup backup.db --database studies.db",
        "restore backup.db --database restored.db",
        "verify --database restored.db",
        f"verify --head {'0' * 64} --database studies.db",
    ],
    "link": ["link --database studies.db --public-url https://example.com/risk"],
}


def write_database(path):
    """The database as the release left it, not yet migrated."""
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(gzip.decompress((FOLDER / "studies.sql.gz").read_bytes()).decode())
    return path


def lay_out(folder):
    for file in FOLDER.iterdir():
        if file.suffix in (".csv", ".dtt", ".rls", ".toml", ".zip"):
            shutil.copyfile(file, folder / file.name)
    (folder / "posterior.json").write_bytes(gzip.decompress((FOLDER / "posterior.json.gz").read_bytes()))
    write_database(folder / "studies.db")
    return folder


def run(command, folder):
    """The exit status and the JSON, without what differs from one run to the next."""
    printed, errors, status = io.StringIO(), io.StringIO(), 0
    arguments = ["elicitation", *shlex.split(command), "--json"]
    with chdir(folder), patch("sys.argv", arguments), redirect_stdout(printed), redirect_stderr(errors):
        try:
            main()
        except SystemExit as end:
            status = end.code
    assert printed.getvalue(), f"{command}: {errors.getvalue()}"
    text = printed.getvalue().replace(json.dumps(str(folder.resolve()))[1:-1], ".").replace("\\\\", "/")
    text = re.sub(r"/join/\w+", "/join/TOKEN", text.replace(f'"{__version__}"', '"RELEASE"'))
    if "new.db" in command:  # its last audit entry is of today
        text = re.sub(r'"head": "[0-9a-f]{64}"', '"head": "HASH"', text)
    return {"status": status, "printed": json.loads(text)}


def expected(kind, name):
    return json.loads((FOLDER / kind / f"{name}.json").read_text("utf-8"))


# Another processor, or another NumPy or SciPy, ends a search a little elsewhere.
_TOLERANCE = 1e-5
# A VaR's `error`, of about 5e-6, is the gap between two near-equal VaRs, so it takes their rounding whole.
_ROUNDING_OF_AN_ERROR = 5e-8


def differences(found, wanted, where=""):
    """Keys must come in the same order, and texts and whole numbers be the same."""
    if isinstance(wanted, dict) and isinstance(found, dict):
        if list(found) != list(wanted):
            return [f"{where} has the keys {list(found)}, not {list(wanted)}"]
        return [one for key in wanted for one in differences(found[key], wanted[key], f"{where}.{key}")]
    if isinstance(wanted, list) and isinstance(found, list | tuple) and len(found) == len(wanted):
        return [one for i, item in enumerate(wanted) for one in differences(found[i], item, f"{where}[{i}]")]
    if isinstance(wanted, float) and isinstance(found, float):
        rounding = _ROUNDING_OF_AN_ERROR if where.endswith(".error") else 1e-9
        same = math.isclose(found, wanted, rel_tol=_TOLERANCE, abs_tol=rounding)
    else:
        same = found == wanted and isinstance(found, bool) == isinstance(wanted, bool)
    return [] if same else [f"{where} is {found!r}, not {wanted!r}"]
