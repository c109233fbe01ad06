"""Two versions of the capital side by side: a sentence, and a table by risk."""

from elicitation.capital.analysis.differences import amounts, same
from elicitation.language import Phrase, sentences
from elicitation.reports.capital.capital_tables import RISK, TOTAL, change
from elicitation.reports.table import Column, Table, amount
from elicitation.study.results.comparison import RiskChange, VersionComparison
from elicitation.taxonomy import short_names
from elicitation.units import percent, round_money


def version_name(number: int | None) -> str:
    return Phrase("Version {number}", number=number) if number else Phrase("Draft")


def comparison_sentence(found: VersionComparison) -> str:
    """How the total moved, the risk that moved most, and any change of method."""
    figures = amounts(found.before, found.after, found.currency)
    if same(found.before, found.after):
        total = Phrase("Capital stays at {amount}.", amount=round_money(found.after, found.currency))
    elif share := change(found.before, found.after):
        total = Phrase("Capital goes from {before} to {after} ({share}).", share=percent(share, signed=True), **figures)
    else:
        total = Phrase("Capital goes from {before} to {after}.", **figures)
    first, most = found.risks[0], None
    if len(found.risks) > 1 and _moved(first):
        values = {"risk": _names(found)[0], "amount": round_money(abs(first.change), found.currency)}
        if first.change > 0:
            most = Phrase("{risk} moves most, up by {amount}.", **values)
        else:
            most = Phrase("{risk} moves most, down by {amount}.", **values)
    return sentences(total, most, *(one.text for one in found.differences))


def _names(found: VersionComparison) -> list[str]:
    return short_names(risk.key for risk in found.risks)


def _moved(risk: RiskChange) -> bool:
    return not same(risk.before or 0, risk.after or 0)


def _why(risk: RiskChange) -> str:
    if risk.differences:
        return sentences(*(one.text for one in risk.differences))
    return Phrase("Nothing of its own: only how it is computed.") if _moved(risk) else Phrase("Nothing.")


def comparison_table(found: VersionComparison) -> Table:
    rows: list[tuple[object, ...]] = [
        (name, risk.before, risk.after, risk.change, _why(risk))
        for name, risk in zip(_names(found), found.risks, strict=True)
    ]
    before, after = found.together
    if not same([found.before, found.after], [found.before - before, found.after - after]):
        said = Phrase("The total, less the risks' own VaRs added.")
        rows.append((Phrase("Taking the risks together"), before, after, after - before, said))
    rows.append((TOTAL, found.before, found.after, found.after - found.before, ""))
    columns = [
        RISK,
        amount(version_name(found.earlier), found.currency),
        amount(version_name(found.later), found.currency),
        amount(Phrase("Change"), found.currency, signed=True),
        Column(Phrase("What changed")),
    ]
    return Table(Phrase("VaR by risk, in two versions"), columns, rows, total=True)
