"""Gathers every message of the source into the template that catalogues are made from. `make messages` runs it."""

import ast
import io
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from babel.messages import Catalog, pofile

from elicitation.language.languages import CATALOGUES

ROOT = Path(__file__).parents[2]
TEMPLATE = CATALOGUES / "messages.pot"
# For each way to say something: whether a code comes first, and how many forms follow.
MAKERS = {"Message": (1, 1), "Plural": (1, 2), "Phrase": (0, 1), "tr": (0, 1), "tr_plural": (0, 2)}


class Said(NamedTuple):
    """One place in the source that says something. `values` are the names that it passes."""

    path: Path
    line: int
    code: str
    forms: tuple[str, ...]
    values: frozenset[str | None]


def source_files() -> list[Path]:
    return sorted(path for folder in ("elicitation", "pages") for path in (ROOT / folder).rglob("*.py"))


def said_in(path: Path) -> Iterator[Said]:
    """Babel's own extractor reads tokens, and misses a message that is the value of another."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id in MAKERS:
            texts = [one.value for one in node.args if isinstance(one, ast.Constant) and isinstance(one.value, str)]
            codes, forms = MAKERS[node.func.id]
            if len(texts) == codes + forms:
                values = frozenset(keyword.arg for keyword in node.keywords)
                yield Said(path, node.lineno, "".join(texts[:codes]), tuple(texts[codes:]), values)


def template() -> Catalog:
    catalogue = Catalog()
    for said in (said for path in source_files() for said in sorted(said_in(path))):
        place = (said.path.relative_to(ROOT).as_posix(), None)
        text = said.forms if said.forms[1:] else said.forms[0]
        entry = catalogue.add(text, locations=[place], context=said.code or None)  # type: ignore[list-item]
        entry.flags.discard("python-format")  # Babel takes "5% of" for a placeholder
    return catalogue


def template_text() -> bytes:
    """Without line numbers or a date, so that it changes only when the messages do."""
    out = io.BytesIO()
    pofile.write_po(out, template(), width=120, omit_header=True, include_lineno=False)
    return b'msgid ""\nmsgstr "Content-Type: text/plain; charset=utf-8\\n"\n\n' + out.getvalue()


if __name__ == "__main__":
    TEMPLATE.write_bytes(template_text())
