"""The storage and service tests run on both databases, and each must leave its studies true to their trails."""

import shutil

import pytest
from sqlalchemy import select

from elicitation.study.access.work import User
from elicitation.study.audit.verification import trail_faults
from elicitation.study.storage.contents import read_contents
from elicitation.study.storage.database import Database
from elicitation.study.storage.schema import StudyRow


@pytest.fixture(scope="session")
def migrated_postgres(postgres):
    location = postgres.new_database()
    Database(location).engine.dispose()
    return location


@pytest.fixture(params=["sqlite", "postgresql"])
def location(request, tmp_path):
    """Empty, but for a test with an owner, who gets a copy of a migrated database."""
    migrated, fixture = "owner" in request.fixturenames, request.getfixturevalue
    if request.param == "postgresql":
        postgres = fixture("postgres")
        return postgres.new_database(fixture("migrated_postgres")) if migrated else postgres.new_database()
    if migrated:
        shutil.copy(fixture("migrated_file"), tmp_path)
    return str(tmp_path / "studies.db")


@pytest.fixture
def owner(location, request):
    database = Database(location)
    yield User(database)
    with database.reading() as session:
        ids = [] if request.node.get_closest_marker("tampers") else list(session.scalars(select(StudyRow.id)))
        faults = [fault for study_id in ids for fault in trail_faults(read_contents(session, study_id))]
    database.engine.dispose()
    assert faults == []
