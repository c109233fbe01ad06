"""Text for a stream that cannot take every character, as a Windows pipe cannot. Nothing becomes a question mark."""

import codecs
import sys
import unicodedata

from elicitation.language import Message

_HANDLER = "elicitation-spelling"
# untranslated: symbols, as they are typed on any keyboard
_SYMBOLS = {
    **dict.fromkeys("−‐‑‒–—─━·", "-"),
    **dict.fromkeys("‘’′", "'"),
    **dict.fromkeys("“”„«»", '"'),
    **dict.fromkeys("│┃", "|"),
    **{"≥": ">=", "≤": "<=", "≠": "!=", "≈": "~", "±": "+/-", "×": "x", "÷": "/", "√": "sqrt", "∞": "infinity"},
    **{"→": "->", "←": "<-", "…": "...", "•": "*", "½": "1/2", "²": "^2", "³": "^3", "€": "EUR", "✓": "+", "✗": "x"},
    **{chr(ord("₀") + digit): str(digit) for digit in range(10)},
}
_escaped: set[str] = set()


def spell_streams() -> None:
    """From now on, standard output and standard error spell out what their encoding lacks."""
    codecs.register_error(_HANDLER, _spell)
    _escaped.clear()
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors=_HANDLER)


def as_printed(text: str) -> str:
    """What standard output will make of it, for a table to measure."""
    if text.isascii() or getattr(sys.stdout, "errors", None) != _HANDLER:
        return text
    return unicodedata.normalize("NFC", text).encode(sys.stdout.encoding, _HANDLER).decode(sys.stdout.encoding)


def spelling_warnings() -> list[str]:
    """Says how to get the letters themselves, if any has been printed as its number."""
    if not _escaped:
        return []
    return [
        Message(
            "letters-escaped",
            "This output is in {encoding}, so other letters are printed as their Unicode numbers. "
            "To see them, set PYTHONIOENCODING=utf-8.",
            encoding=sys.stdout.encoding,
        )
    ]


def _spell(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    text, at = error.object, error.start
    if (plain := _plain(text[at], text[max(at - 1, 0) : at] + text[at + 1 : at + 2])) is None:
        plain = text[at].encode("unicode_escape").decode()
        if unicodedata.category(text[at]) != "Cs":  # a stray byte in a file's name, which no encoding has
            _escaped.add(text[at])
    return plain, at + 1


def _plain(letter: str, neighbours: str) -> str | None:
    name, kind = unicodedata.name(letter, ""), unicodedata.category(letter)
    if letter in _SYMBOLS:
        return _SYMBOLS[letter]
    if kind in ("Zs", "Cf"):  # a narrow space; a mark that is not seen
        return " " if kind == "Zs" else ""
    if "─" <= letter <= "╿":
        return "+"
    if "α" <= letter.lower() <= "ω" and not any(map(str.isalpha, neighbours)):  # a symbol, and no part of a word
        spelled = name.split()[-1].lower().replace("lamda", "lambda")
        return spelled.capitalize() if letter.isupper() else spelled
    return None
