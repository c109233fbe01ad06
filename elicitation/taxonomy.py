"""Basel's risk categories and business lines, and the other names that they go by.

Labels map by these tables alone, never by likeness. Any other label is the user's own.
"""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

# In Basel's order, ET1 to ET7. The core paper numbers them backwards, RT7 to RT1.
_CATEGORY_NAMES = {
    "Internal fraud": ["IF", "fraude interne", "fraudes internes"],
    "External fraud": ["EF", "fraude externe", "fraudes externes"],
    "Employment practices and workplace safety": [
        "EPWS",
        "pratiques en matière d'emploi et sécurité sur le lieu de travail",
        "pratiques en matière d'emploi et de sécurité sur le lieu de travail",
        "pratiques en matière d'emploi et sécurité du travail",
        "pratiques en matière d'emploi et de sécurité du travail",
    ],
    "Clients, products and business practices": [
        "CPBP",
        "clients, products and business practice",
        "clients, produits et pratiques commerciales",
    ],
    "Damage to physical assets": [
        "DPA",
        "DTPA",
        "dommages aux actifs corporels",
        "dommages aux actifs physiques",
        "dommages occasionnés aux actifs physiques",
        "dommages aux biens physiques",
    ],
    "Business disruption and system failures": [
        "BDSF",
        "business disruption and system failure",
        "business disruption and systems failures",
        "interruptions d'activité et dysfonctionnements des systèmes",
        "interruption d'activité et dysfonctionnement des systèmes",
        "interruptions de l'activité et dysfonctionnements des systèmes",
        "interruption d'activité et pannes de systèmes",
        "dysfonctionnements de l'activité et des systèmes",
        "dysfonctionnement de l'activité et des systèmes",
    ],
    "Execution, delivery and process management": ["EDPM", "exécution, livraison et gestion des processus"],
}

# BL1 to BL8, each with its β in the standardised approach.
_LINE_NAMES = {
    "Corporate finance": (0.18, ["financement des entreprises", "financement d'entreprise", "finance d'entreprise"]),
    "Trading and sales": (0.18, ["négociation et vente", "activités de marché"]),
    "Retail banking": (0.12, ["banque de détail"]),
    "Commercial banking": (0.15, ["banque commerciale"]),
    "Payment and settlement": (0.18, ["payments and settlements", "paiement et règlement", "paiements et règlements"]),
    "Agency services": (0.15, ["services d'agence", "fonctions d'agent", "fonction d'agent"]),
    "Asset management": (0.12, ["gestion d'actifs"]),
    "Retail brokerage": (0.12, ["courtage de détail"]),
}

CATEGORIES = tuple(_CATEGORY_NAMES)
BUSINESS_LINES = tuple(_LINE_NAMES)
BETAS = {line: beta for line, (beta, _) in _LINE_NAMES.items()}
ALL_LOSSES = "All losses"
NO_LINE = "No business line"


def fold(label: str) -> str:
    """A label without its letter case, accents, punctuation and spacing."""
    if not label.isascii():
        label = "".join(c for c in unicodedata.normalize("NFKD", label) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", label.casefold()))


def _key(label: str) -> str:
    """Also without "and", "et" and "&", and with "ET 01" as "ET1"."""
    words = re.findall(r"\d+|[^\d ]+", fold(label))
    return "".join(word.lstrip("0") for i, word in enumerate(words) if i == 0 or word not in ("and", "et"))


def _lookup(entries: Iterable[tuple[str, list[str], list[str]]]) -> dict[str, str]:
    table = {}
    for name, others, codes in entries:
        for label in [name, *others, *codes, *(f"{code} {text}" for code in codes for text in [name, *others])]:
            table[_key(label)] = name
    return table


_CATEGORIES = _lookup(
    (name, others, [f"ET{i}", f"EL{i}", f"RT{8 - i}"]) for i, (name, others) in enumerate(_CATEGORY_NAMES.items(), 1)
)
_LINES = _lookup((name, others, [f"BL{i}"]) for i, (name, (_, others)) in enumerate(_LINE_NAMES.items(), 1))


def category_name(label: str) -> str:
    """Basel's name for a category, or the user's own label as written."""
    return _CATEGORIES.get(_key(label), " ".join(label.split()))


def line_name(label: str) -> str:
    """Basel's name for a business line, or the user's own label as written."""
    return _LINES.get(_key(label), " ".join(label.split()))


class CellKey(NamedTuple):
    """One risk category in one business line. The line may be empty. A scenario in it is a cell of its own."""

    category: str
    business_line: str = ""
    scenario: str = ""

    @property
    def name(self) -> str:
        name = f"{self.category} ({self.business_line})" if self.business_line else self.category
        return f"{name}: {self.scenario}" if self.scenario else name

    @property
    def order(self) -> tuple[int, str, int, str, str]:
        """Basel's lines and categories in Basel's order, then the user's own from A to Z."""
        line, category = self.business_line, self.category
        return (
            BUSINESS_LINES.index(line) if line in BETAS else len(BUSINESS_LINES),
            line.casefold(),
            CATEGORIES.index(category) if category in CATEGORIES else len(CATEGORIES),
            category.casefold(),
            self.scenario.casefold(),
        )


def short_names(keys: Iterable[CellKey]) -> list[str]:
    """Names for display: the business line is left out when every cell has the same."""
    keys = list(keys)
    one_line = len({key.business_line for key in keys}) == 1
    return [(key._replace(business_line="") if one_line else key).name for key in keys]
