"""A pseudo-language, made as a real one is: a catalogue from the template, and a locale.

It writes every letter in its full-width form, and numbers and dates as German does. Whatever is still in plain
letters has escaped the catalogue.
"""

import re
import tempfile
from functools import cache
from pathlib import Path

from babel.messages import Catalog, pofile

from elicitation.language import Language
from elicitation.language.extraction import template

LOCALE = "de"
_MARKS = {".": ",", ",": ".", "%": " %"}
_KEPT = re.compile(r"(\{[^{}]*\}|`[^`]*`|<[^<>]*>|:\w+\[)")


def disguised(text):
    parts = _KEPT.split(text)
    parts[::2] = [re.sub("[A-Za-z]", lambda letter: chr(ord(letter[0]) + 0xFEE0), part) for part in parts[::2]]
    return "".join(parts)


def _translated(text):
    """A translator also rewrites the figures that stand in the text itself."""
    parts = _KEPT.split(disguised(text))
    parts[::2] = [re.sub(r"(?<=\d)[.,](?=\d)|(?<=\d)%", lambda mark: _MARKS[mark[0]], part) for part in parts[::2]]
    return "".join(parts)


@cache
def pseudo_language():
    catalogue = Catalog(LOCALE, fuzzy=False)
    for entry in filter(lambda entry: entry.id, template()):
        said = tuple(map(_translated, entry.id)) if entry.pluralizable else _translated(entry.id)
        catalogue.add(entry.id, said, context=entry.context)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"{LOCALE}.po"
        with path.open("wb") as file:
            pofile.write_po(file, catalogue)
        return Language.read(path)
