"""The workbook's summary: the figures that a board is told, as numbers."""

from collections.abc import Iterator
from contextlib import suppress

from elicitation.capital.regulatory import APPROACHES
from elicitation.errors import InputError
from elicitation.language import Phrase, about, sentences
from elicitation.reports.capital.capital_tables import method_sentence
from elicitation.reports.capital.finding_views import findings_sentence
from elicitation.reports.capital.interval_views import ends
from elicitation.reports.pack.story.screens import DECISION
from elicitation.reports.table import Column, Table, amount
from elicitation.study.results.dossier import Showing
from elicitation.units import level_percent


def _figures(showing: Showing) -> Iterator[tuple[str, float]]:
    result = showing.result.capital
    model, final = result.model, result.final
    yield Phrase("Capital (VaR at {level})", level=level_percent(model.level)), final.var
    if final.interval and not final.interval.held:
        yield from zip((Phrase("Interval, low end"), Phrase("Interval, high end")), ends(final.interval), strict=True)
    if result.blended:
        yield Phrase("On history alone"), result.historical.var
    if (last := showing.background.last_capital) is not None:
        yield Phrase("Last year"), last
    if model.appetite:
        yield Phrase("Appetite"), model.appetite.amount
    with suppress(InputError):  # the warnings say why
        if net := result.net:
            yield Phrase("Total, after cover"), net.var
    yield Phrase("Expected shortfall (ES)"), final.es
    yield Phrase("An average year's loss"), result.shown_expected_loss(final)
    yield from ((APPROACHES[name], one.capital) for name, one in model.approaches.items() if one.capital is not None)


def summary_table(showing: Showing) -> Table:
    result, asked = showing.result.capital, showing.board.decision
    rows = [(name, x, x / result.final.var if result.final.var else None) for name, x in _figures(showing)]
    columns = [Column(Phrase("Figure")), amount(Phrase("Amount"), result.model.currency)]
    note = sentences(
        method_sentence(result.model), findings_sentence(result.findings), asked and about(DECISION, asked)
    )
    return Table(Phrase("Summary"), [*columns, Column(Phrase("As a share of capital"), "percent")], rows, note=note)
