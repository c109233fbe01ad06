"""What the words in a column's name suggest, in English and French."""

import re
from functools import lru_cache

from elicitation.taxonomy import fold

_EVENT = "(events?|incidents?|loss|losses|evenements?|evt|sinistres?|perte)"
_IDENTIFIER = "(id|identifier|identifiant|ref|reference|no|n|num|number|numero)"
# untranslated: words that the reader looks for
NAMES = {
    "amount": r"\b(amounts?|amt|loss|losses|costs?|claims?|montants?|pertes?|couts?"
    r"|prejudice|gross|net|nette|brute?)\b",
    "date": r"\b(dates?|occurred|timestamp|datetime|survenance)\b|^(when|day|jour|period|periode)$",
    "category": r"\b(category|categories|categorie|type|typologie|nature|cause|class|classe|basel|bale|risk|risque)\b",
    "business_line": r"\b(business (lines?|unit)|lines? of business|lob|bl|lignes?( de)? metiers?|metiers?"
    r"|lignes? d activites?)\b|^(line|ligne)$",
    "event_id": rf"^(?!.*\b(parent|related|root|type|category)\b)(.* )?{_EVENT}( ?{_IDENTIFIER})+$"
    rf"|^{_IDENTIFIER}( de l| de la| d| de| du)? {_EVENT}$",
    "events": r"^(number|no|nb|nbr|nombre|count) (of |d |de )?(events|incidents|losses|evenements|sinistres)$"
    r"|^(events?|incidents?) count$",
    "currency": r"\b(currency|ccy|devise|monnaie)\b|^(units?|unite)$",
}
NO_AMOUNT = (
    rf"\b({_IDENTIFIER}|code|row|rows|index|year|annee|month|mois|day|jour|count|nombre|nb|date|recovery|recoveries"
    r"|recovered|recuperations?|recouvrement|rate|taux|score|rating|level|niveau)\b"
)
# What follows these words qualifies an amount: "Loss net of recoveries" and "Loss to date" are amounts.
# untranslated: words that the reader looks for
QUALIFIER = r"\b(net|nette|after|before|excl|excluding|incl|including|hors|avant|apres|to date|when|at)\b.*"
OCCURRENCE = r"\b(occurrence|occurred|survenance)\b"
# untranslated: words that the reader looks for
EVENT_DATE = (
    r"^(date|(event|incident|accident|acc|loss) date( time)?"
    r"|date (of|de l|de la|de|d)? ?(loss|event|incident|evenement|perte))$"
)
# untranslated: words that the reader looks for
BEST_CATEGORY = r"\b(category|categorie|basel|bale)\b|\b(event|risk|loss) type\b|\btype (de risque|d evenement)"


@lru_cache(maxsize=5_000)
def words(name: str) -> str:
    return fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name.replace("#", " no ")))  # untranslated: "#" as a header word
