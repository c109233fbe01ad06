import os
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from elicitation.study.access.work import User
from elicitation.study.storage.database import Database
from tests.postgres import Postgres, programs
from tests.workshop import Workshop

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=40, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

SHARED = Path(__file__).parents[2] / "shared"
NO_SHARED = "the public data in ../shared is missing"


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """What is missing on a laptop is skipped in full view. In CI only ../shared may be: no clone has it."""
    report = yield
    if report.skipped and os.environ.get("CI") and NO_SHARED not in str(report.longrepr):
        report.outcome, report.longrepr = "failed", f"A test may not skip in CI: {report.longrepr}"
    return report


@pytest.fixture(autouse=True)
def _main_module():
    """Streamlit leaves app.py as `__main__`. Dask's workers, spawned later, would run it on the user's own database."""
    main = sys.modules["__main__"]
    yield
    sys.modules["__main__"] = main


@pytest.fixture(scope="session")
def shared():
    if not (SHARED / "data").is_dir():
        pytest.skip(NO_SHARED)
    return SHARED


@pytest.fixture(scope="session")
def postgres():
    if not programs():
        pytest.skip("PostgreSQL's server is missing")
    server = Postgres()
    yield server
    server.remove()


@pytest.fixture
def owner(tmp_path):
    database = Database(str(tmp_path / "studies.db"))
    yield User(database)
    database.engine.dispose()


@pytest.fixture
def workshop(owner):
    return Workshop(owner)
