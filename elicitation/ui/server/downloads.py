"""Files that wait for the browser that asked for them.

Streamlit would give a file to anyone who knows its address. It also drops a new file after two runs of anyone's page,
which a room's phones cause before a browser has come for it. So the gate serves downloads from here.
"""

from collections.abc import Collection
from dataclasses import dataclass
from threading import Lock, Timer
from urllib.parse import quote

from starlette.responses import Response
from streamlit.runtime.media_file_storage import MediaFileKind
from streamlit.runtime.memory_media_file_storage import MemoryMediaFileStorage

from elicitation.ui.server.cookies import PRIVATE

_KEPT_SECONDS = 120.0


@dataclass(frozen=True)
class Download:
    name: str
    mime: str
    content: bytes

    def address(self) -> str:
        """The last part of the path to which Streamlit sends the browser."""
        storage = MemoryMediaFileStorage("")
        stored = storage.load_and_get_id(self.content, self.mime, MediaFileKind.DOWNLOADABLE, self.name)
        return storage.get_url(stored).removeprefix("/")

    def response(self) -> Response:
        name = quote(self.name, safe="")
        # untranslated: a header
        named = f'attachment; filename="{name}"' if name == self.name else f"attachment; filename*=utf-8''{name}"
        return Response(self.content, media_type=self.mime, headers={**PRIVATE, "Content-Disposition": named})


class Downloads:
    """Each is kept for the link that asked for it, and for a short while."""

    def __init__(self) -> None:
        self._kept: dict[tuple[str, str], Download] = {}
        self._lock = Lock()

    def keep(self, token: str, download: Download) -> None:
        key = (token, download.address())
        with self._lock:
            self._kept[key] = download
        timer = Timer(_KEPT_SECONDS, self._drop, (key, download))
        timer.daemon = True
        timer.start()

    def _drop(self, key: tuple[str, str], download: Download) -> None:
        with self._lock:
            if self._kept.get(key) is download:  # a second click has its own time
                del self._kept[key]

    def find(self, tokens: Collection[str], address: str) -> Download | None:
        return next(filter(None, (self._kept.get((token, address)) for token in tokens)), None)


downloads = Downloads()
