"""A language is a gettext catalogue and a Babel locale. English is the source, and needs neither."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from gettext import GNUTranslations, NullTranslations
from pathlib import Path
from typing import Self

CATALOGUES = Path(__file__).with_name("catalogues")


@dataclass(frozen=True)
class Language:
    """`locale` is Babel's name for it, such as "fr"."""

    locale: str
    catalogue: NullTranslations

    @classmethod
    def read(cls, path: Path) -> Self:
        """The language of a .po file that is named after its locale. An entry that it lacks stays English."""
        from babel.messages import mofile, pofile  # slow to import, and English does not need it

        compiled = io.BytesIO()
        with path.open("rb") as file:
            mofile.write_mo(compiled, pofile.read_po(file, locale=path.stem))
        compiled.seek(0)
        return cls(path.stem, GNUTranslations(compiled))

    def plural_number(self, count: float) -> int:
        """A whole number that takes the same plural form as `count`, since gettext knows no fractions."""
        if float(count).is_integer():
            return abs(int(count))
        from babel import Locale

        return 1 if Locale.parse(self.locale).plural_form(count) == "one" else 2


ENGLISH = Language("en", NullTranslations())
DEFAULT = ENGLISH
_chosen: ContextVar[Language | None] = ContextVar("language", default=None)


def current() -> Language:
    return _chosen.get() or DEFAULT


@contextmanager
def speaking(language: Language) -> Iterator[None]:
    """Word everything inside in this language. Other threads keep their own."""
    token = _chosen.set(language)
    try:
        yield
    finally:
        _chosen.reset(token)
