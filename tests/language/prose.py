"""Finds English in the source that is not a message. Run `python -m tests.language.prose FILE...` to list it.

Text that nobody reads as language, such as SQL or the headers that the reader looks for, is excused by a comment
`# untranslated: why`, on its own line or on the line above its statement.
"""

import ast
import re
import sys
from pathlib import Path

from elicitation.language.extraction import MAKERS, said_in, source_files

EXCUSE = "# untranslated:"
_WORDS = re.compile(r"[A-Za-z]{2}[,.:;?]? [A-Za-z(\"{]|^\W*[A-Z][a-z]{2,}\W*$|(^|\}) [a-z]{2,}\b|\b[a-z]{2,} (\{|$)")
_MARKUP = re.compile(r"<[^>]*>|<[^>]*$|^[^<]*>")
# Their text is for programmers, or is a type's name.
_NOT_SAID = {"TypeVar", "AttributeError", "TypeError", "LookupError", "NotImplementedError", "getLogger", "exception"}


def _text(node):
    if isinstance(node, ast.JoinedStr):
        return "".join(part.value if isinstance(part, ast.Constant) else "{}" for part in node.values)
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else None


def _called(node):
    return getattr(node.func, "id", getattr(node.func, "attr", "")) if isinstance(node, ast.Call) else ""


def _children(node):
    if _called(node) in MAKERS:
        return node.keywords
    if _called(node) in _NOT_SAID or isinstance(node, ast.Assert | ast.arg):
        return []
    if isinstance(node, ast.JoinedStr):
        return [part.value for part in node.values if isinstance(part, ast.FormattedValue)]
    typed = (getattr(node, "returns", None), getattr(node, "annotation", None))
    return [child for child in ast.iter_child_nodes(node) if child not in typed]


def _faults(node, lines):
    if isinstance(node, ast.Expr) and _text(node.value) is not None:
        return  # a docstring
    if isinstance(node, ast.stmt) and lines[node.lineno - 2].strip().startswith(EXCUSE):
        return
    if isinstance(node, ast.Assign) and getattr(node.targets[0], "id", "") == "__all__":
        return
    if isinstance(node, ast.arg) and node.annotation and ast.unparse(node.annotation).startswith("Annotated["):
        yield from _faults(node.annotation.slice, lines)  # a command's help stands in its annotations
    text = _text(node)
    if text and _WORDS.search(_MARKUP.sub("", text)) and EXCUSE not in lines[node.lineno - 1]:
        yield node.lineno, f"is no message: {text[:70]!r}"
    if _called(node) in MAKERS and not all(isinstance(one, ast.Constant) for one in node.args):
        yield node.lineno, "a message's code and English must be written out, or they cannot be extracted"
    if _called(node) == "str" and ast.unparse(node) == "str(error)" and EXCUSE not in lines[node.lineno - 1]:
        yield node.lineno, "str(error) is English: take word(error), or error.message"
    for child in _children(node):
        yield from _faults(child, lines)


def placeholders(text):
    return set(re.findall(r"(?<!\{)\{([^{}:]*)[:}]", text))


def faults(path):
    source = path.read_text("utf-8")
    found = [] if path.parent.name == "language" else list(_faults(ast.parse(source), source.splitlines()))
    for said in said_in(path):
        used, plural = set().union(*map(placeholders, said.forms)), {"count"} if said.forms[1:] else set()
        if used | plural != said.values:
            found.append((said.line, f"its placeholders {sorted(used)} are not the values that it is given"))
    return [f"{path}:{line}: {fault}" for line, fault in sorted(found)]


if __name__ == "__main__":
    given = [file for name in sys.argv[1:] for file in sorted(Path(name).rglob("*.py")) or [Path(name)]]
    listed = [fault for path in given or source_files() for fault in faults(path)]
    print("\n".join(listed))
    sys.exit(bool(listed))
