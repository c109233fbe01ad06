"""Two versions of the capital side by side: a sentence, a table by risk, and what changed in each."""

from elicitation.capital.analysis.differences import amounts, same
from elicitation.language import Phrase, about, sentences
from elicitation.reports.capital.capital_tables import RISK, TOTAL, change
from elicitation.reports.table import Table, amount
from elicitation.study.results.comparison import RiskChange, VersionComparison
from elicitation.taxonomy import short_names
from elicitation.units import percent, round_money


def version_name(number: int | None) -> str:
    return Phrase("Version {number}", number=number) if number else Phrase("Draft")


def comparison_sentence(found: VersionComparison) -> str:
    """How the total moved, the risk that moved most, and any change of method."""
    before, after = amounts(found.before, found.after, found.currency)
    if same(found.before, found.after):
        total = Phrase("Capital stays at {amount}.", amount=round_money(found.after, found.currency))
    elif share := change(found.before, found.after):
        total = Phrase(
            "Capital goes from {before} to {after} ({share}).",
            share=percent(share, signed=True),
            before=before,
            after=after,
        )
    else:
        total = Phrase("Capital goes from {before} to {after}.", before=before, after=after)
    first, most = found.risks[0], None
    if len(found.risks) > 1 and _moved(first):
        risk, size = _names(found)[0], round_money(abs(first.change), found.currency)
        if first.change > 0:
            most = Phrase("{risk} moves most, up by {amount}.", risk=risk, amount=size)
        else:
            most = Phrase("{risk} moves most, down by {amount}.", risk=risk, amount=size)
    return sentences(total, most, *(one.text for one in found.differences))


def _names(found: VersionComparison) -> list[str]:
    return short_names(risk.key for risk in found.risks)


def _moved(risk: RiskChange) -> bool:
    return not same(risk.before or 0, risk.after or 0)


def _why(risk: RiskChange) -> str:
    if risk.differences or not _moved(risk):
        return sentences(*(one.text for one in risk.differences))
    return Phrase("Nothing of its own, only how it is computed.")


def what_changed(found: VersionComparison) -> list[str]:
    """A paragraph for each risk that is not as it was."""
    return [about(name, why) for name, risk in zip(_names(found), found.risks, strict=True) if (why := _why(risk))]


def comparison_table(found: VersionComparison, in_words: bool = False) -> Table:
    """With `in_words`, as for a file, a last column says what changed."""
    rows: list[tuple[object, ...]] = [
        (name, risk.before, risk.after, risk.change) for name, risk in zip(_names(found), found.risks, strict=True)
    ]
    (before, after), note = found.together, ""
    if not same([found.before, found.after], [found.before - before, found.after - after]):
        rows.append((Phrase("Taken together"), before, after, after - before))
        note = Phrase("Taken together is the total, less the risks' own VaRs added.")
    rows.append((TOTAL, found.before, found.after, found.after - found.before))
    columns = [
        RISK,
        amount(version_name(found.earlier), found.currency),
        amount(version_name(found.later), found.currency),
        amount(Phrase("Change"), found.currency, signed=True),
    ]
    table = Table(Phrase("VaR by risk, in two versions"), columns, rows, total=True, note=note)
    remarks = [*map(_why, found.risks), *[""] * (len(rows) - len(found.risks))]
    return table.remarked(remarks) if in_words else table
