"""Where a database is: a path to a SQLite file or a SQLAlchemy URL, and by default a file in the user's data folder."""

import os
from pathlib import Path

import platformdirs
from sqlalchemy import URL, exc, make_url

from elicitation.study.storage.folders import folder_warnings

VARIABLE = "ELICITATION_DATABASE"


def data_folder() -> Path:
    return platformdirs.user_data_path("elicitation", appauthor=False)


def default_location() -> str:
    return os.environ.get(VARIABLE) or str(data_folder() / "studies.db")


def url_of(location: str | None) -> URL:
    location = location or default_location()
    if "://" in location:
        return make_url(location)
    return URL.create("sqlite", database=os.path.realpath(os.path.expanduser(location)))


def sqlite_path(location: str | None) -> Path | None:
    """The file that a location names, whether it exists or not. None for any other kind."""
    try:
        url = url_of(location)
    except (exc.ArgumentError, ValueError):
        return None
    return Path(url.database or "") if url.get_backend_name() == "sqlite" else None


def location_warnings(location: str | None) -> list[str]:
    path = sqlite_path(location)
    return folder_warnings(Path(os.path.realpath(path))) if path else []
