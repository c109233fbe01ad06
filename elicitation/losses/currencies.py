"""Currency codes, signs and names, and the units ("thousands", "kMAD") that go with them."""

import re
from functools import cache

from elicitation.taxonomy import fold

_SIGNS = {
    "€": "EUR", "euro": "EUR", "euros": "EUR", "£": "GBP", "$": "$", "dollar": "$", "dollars": "$", "us$": "USD",
    "$us": "USD", "c$": "CAD", "ca$": "CAD", "a$": "AUD", "au$": "AUD", "r$": "BRL", "hk$": "HKD", "nz$": "NZD",
    "s$": "SGD", "¥": "¥", "₹": "INR", "rs": "INR", "dh": "MAD", "dhs": "MAD", "dirhams": "MAD", "fr": "CHF",
    "sfr": "CHF", "kr": "kr", "zł": "PLN", "₦": "NGN", "₩": "KRW", "₽": "RUB", "₺": "TRY", "fcfa": "FCFA",
}  # fmt: skip
# A sign that several currencies share stands for whichever of them is in use. The first is the usual one.
_SHARED = {
    "$": ("USD", "CAD", "AUD", "NZD", "SGD", "HKD", "MXN"),
    "¥": ("JPY", "CNY"),
    "kr": ("SEK", "NOK", "DKK", "ISK"),
    "FCFA": ("XOF", "XAF"),
}
_UNITS = {
    **dict.fromkeys(("k", "thousand", "thousands", "millier", "milliers", "mille"), 1e3),
    **dict.fromkeys(("lakh", "lakhs"), 1e5),
    **dict.fromkeys(("m", "mm", "mn", "mio", "mln", "million", "millions"), 1e6),
    **dict.fromkeys(("crore", "crores"), 1e7),
    **dict.fromkeys(("b", "bn", "md", "mds", "mrd", "billion", "billions", "milliard", "milliards"), 1e9),
}
# Codes that are also everyday words. In a header they count only in brackets.
_WORDS = {"ALL", "TOP", "TRY", "CUP", "PEN", "BOB", "GEL", "MOP", "SOS", "RON", "BAM", "DEM", "ESP", "PTE"}
# "$'000", "(000s)", "x 1,000" or "in 1 000 EUR"; but not "over 10,000", "account 6000" or the year 2000.
_ZEROS = r"(?i)(?:(?:[x×*(]|\b(?:in|en)\b)[^\d<>≥≤]{0,5}?(?<!over )1|(?<![\d,.'’])(?<!\d ))((?:[,.' ’]?000)+)(?!\d)"


@cache
def _codes() -> frozenset[str]:
    from babel.numbers import list_currencies

    return frozenset(list_currencies())


def currency_code(text: str) -> str | None:
    """The ISO code for a code, sign or name; a shared sign such as $ stays a sign."""
    text = text.strip().rstrip(".")
    return _SIGNS.get(text.lower()) or (text.upper() if len(text) == 3 and text.upper() in _codes() else None)


def resolve_sign(sign: str, in_use: set[str]) -> str:
    """The currency that a shared sign means beside the currencies in use."""
    candidates = _SHARED.get(sign, (sign,))
    matching = [code for code in candidates if code in in_use]
    return matching[0] if len(matching) == 1 else sign if matching else candidates[0]


def unit_and_currency(word: str) -> tuple[float, str | None] | None:
    """The multiplier and currency in "k", "EUR", "kMAD", "M€" or "€m"; None for any other word."""
    lower = word.lower().rstrip(".")
    if lower in _UNITS:
        return _UNITS[lower], None
    if code := currency_code(word):
        return 1.0, code
    for unit in ("k", "mds", "md", "mn", "m", "bn"):
        for rest in (lower.removeprefix(unit), lower.removesuffix(unit)):
            if rest != lower and rest.upper() not in _WORDS and (code := currency_code(rest)):
                return _UNITS[unit], code
    return None


def read_header(header: str) -> tuple[float, str | None]:
    """The multiplier and currency that a column's name declares: "Loss (EUR thousands)", "Montant kMAD", "$'000"."""
    unit, currency = 1.0, None
    if zeros := re.search(_ZEROS, header):
        unit = 10.0 ** zeros[1].count("0")
    for match in re.finditer(r"(?:[^\W\d_]|[$€£¥₹₦₩₽₺])+", header):
        word = match[0]
        bracketed = re.search(r"[(\[][^)\]]*$", header[: match.start()])
        found = unit_and_currency(word)
        # "Loss B" has no unit, and "All Costs" are not in Albanian lek.
        if found is None or (not bracketed and (word.upper() in _WORDS or word.lower() in ("b", "fr", "rs"))):
            continue
        unit, currency = found[0] if found[0] != 1 else unit, found[1] or currency
    return unit, currency


def read_note(note: str) -> tuple[float, str | None]:
    """The same from a title or a footnote, which must say it plainly: "Amounts in thousands of EUR", "en kMAD"."""
    for phrase in re.findall(r"(?i)(?:\b(?:in|en|unit|unité|units)\b\s*:?|\()\s*(\S+(?:\s+\S+){0,2})", note):
        first = phrase.split()[0].strip("(),.;:")
        if (unit_and_currency(first) and fold(first) not in ("b", "m", "all")) or re.fullmatch(r"\D*000s?", first):
            return read_header(phrase)
    return 1.0, None
