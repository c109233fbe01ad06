"""What moved in a draft since its signer was shown it."""

from collections.abc import Sequence
from itertools import groupby

from elicitation.capital.analysis.allocation import Capital
from elicitation.language import Phrase, Plural, moment, sentences
from elicitation.reports.capital.capital_tables import RISK, TOTAL, change
from elicitation.reports.table import Column, Table, amount
from elicitation.study.audit.trail import Entry
from elicitation.taxonomy import short_names
from elicitation.units import money, round_money

_MOST_CHANGES = 12


def _differ(before: float | None, now: float | None) -> bool:
    return before is None or now is None or round(before) != round(now)


def moved_sentence(before: Capital | None, now: Capital, currency: str) -> str:
    stopped = Phrase("The study has changed since you were shown it, so read this before you validate.")
    if before is None:
        return sentences(stopped, Phrase("Capital is now {now}.", now=round_money(now.var, currency)))
    if not _differ(before.var, now.var):
        return sentences(stopped, Phrase("Capital is still {now}.", now=round_money(now.var, currency)))
    shown = money if round_money(before.var) == round_money(now.var) else round_money
    moved = Phrase(
        "You saw a capital of {before}. It is now {now}.",
        before=shown(before.var, currency),
        now=shown(now.var, currency),
    )
    return sentences(stopped, moved)


def moved_table(before: Capital | None, now: Capital, currency: str) -> Table:
    """The risks whose VaR has moved, come or gone."""
    rows: list[tuple[object, ...]] = []
    if before:
        old, new = ({cell.key: cell.var for cell in capital.cells} for capital in (before, now))
        pairs = [
            (name, old.get(key), new.get(key)) for key, name in zip(new | old, short_names(new | old), strict=True)
        ]
        pairs = [pair for pair in pairs if _differ(*pair[1:])]
        pairs += [(TOTAL, before.var, now.var)] if pairs else []
        rows = [(name, then, var, change(then, var) if then and var else None) for name, then, var in pairs]
    columns = [amount(Phrase("You saw"), currency), amount(Phrase("Now"), currency)]
    return Table(Phrase("What moved"), [RISK, *columns, Column(Phrase("Change"), "signed-percent")], rows, total=True)


def changes_table(entries: Sequence[Entry]) -> Table:
    """The last of what was done, like actions together. It names nobody, since the page may be on a projector."""
    rows = []
    for (action, reason), run in groupby(entries, lambda entry: (entry.action, entry.reason)):
        *others, last = run
        times = Plural(
            "done-times",
            "{action} ({count:,} time)",
            "{action} ({count:,} times)",
            count=len(others) + 1,
            action=action,
        )
        rows.append((moment(last.at), times if others else action, reason))
    columns = [Column(Phrase("When (UTC)")), Column(Phrase("What")), Column(Phrase("Why"))]
    note = Phrase("The Audit page has every change, with who made it and the values before and after.")
    return Table(Phrase("What was changed"), columns, rows[-_MOST_CHANGES:], note=note)
