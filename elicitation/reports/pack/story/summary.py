"""The one page that a board must read: the figure, why, what is doubtful in it, and the decision asked."""

import math
from collections.abc import Iterator
from functools import partial

from elicitation.capital.analysis.finding import Finding
from elicitation.capital.analysis.interval import Interval
from elicitation.capital.analysis.result import CapitalResult
from elicitation.language import Phrase, Plural, sentences
from elicitation.reports.capital import capital_tables as tables
from elicitation.reports.capital.capital_sentences import caps_sentence, meaning
from elicitation.reports.capital.finding_views import findings_sentence
from elicitation.reports.capital.interval_views import below_its_interval, beside, blind_spot, interval_table, span
from elicitation.reports.capital.version_tables import interval_later
from elicitation.reports.pack.shortening import gist, shortened
from elicitation.reports.pack.story.caveats import model_caveats
from elicitation.reports.pack.story.experts import judgement_sentence
from elicitation.reports.pack.story.limits import appetite_use, own_limits
from elicitation.reports.pack.story.screens import Passage, Point, Screen, Tile, Topic
from elicitation.reports.table import Column, Table, amount
from elicitation.study.results.dossier import Showing
from elicitation.study.results.management import Beside
from elicitation.units import level_percent, percent, round_money

_SHOWN_FINDINGS, _ANSWER_CHARACTERS = 2, 240
# A smaller change would be printed as 0%.
_NO_CHANGE = 0.005


def topics(showing: Showing) -> Iterator[Topic]:
    yield Topic("summary", Phrase("Summary"), partial(_summary, showing))


def _with_latest_appetite(showing: Showing) -> CapitalResult:
    result = showing.result
    return result.with_later(Beside.APPETITE) if Beside.APPETITE in result.later else result.capital


def _headline(result: CapitalResult, last: float | None) -> str:
    capital, appetite = round_money(result.final.var, result.model.currency), result.model.appetite
    moved = None if last is None else tables.change(last, result.final.var)
    if moved is None:
        said = Phrase("Operational-risk capital is {capital}.", capital=capital)
    elif abs(moved) < _NO_CHANGE:
        said = Phrase("Capital is {capital}, as it was last year.", capital=capital)
    elif moved > 0:
        said = Phrase("Capital is {capital}, up {by} on last year.", capital=capital, by=percent(moved, 0))
    else:
        said = Phrase("Capital is {capital}, down {by} on last year.", capital=capital, by=percent(-moved, 0))
    if appetite is None:
        return said
    if result.final.var > appetite.amount:
        return sentences(said, Phrase("It is above the appetite."))
    over = [one.name for one in own_limits(appetite_use(result)[0], result) if one.breach]
    if len(over) == 1:
        return sentences(said, Phrase("It is within the appetite, but {name} is not.", name=shortened(over[0], 40)))
    if over:
        return sentences(said, Phrase("It is within the appetite, but not within every limit."))
    return sentences(said, Phrase("It is within the appetite."))


def _on_old_method(showing: Showing, result: CapitalResult) -> str | None:
    """A board must know when a change of method, and not of risk, has moved the figure."""
    if (then := showing.background.on_last_years_method) is None:
        return None
    capital, appetite = round_money(then, result.model.currency), result.model.appetite
    if appetite and result.final.var <= appetite.amount < then:
        return Phrase("On last year's method it would be {capital}, above the appetite.", capital=capital)
    return Phrase("On last year's method it would be {capital}.", capital=capital)


def _tiles(showing: Showing, result: CapitalResult, last: float | None) -> Iterator[Tile]:
    model, final, currency = result.model, result.final, result.model.currency
    title = Phrase("Capital (VaR at {level})", level=level_percent(model.level))
    yield Tile(title, round_money(final.var, currency), beside(final.interval) if final.interval else "")
    if last is not None:
        moved = tables.change(last, final.var)
        since = "" if moved is None else Phrase("{change} since then", change=percent(moved, 0, signed=True))
        yield Tile(Phrase("Last year"), round_money(last, currency), since)
    if model.appetite:
        used: str = Phrase("{share} used", share=percent(final.var / model.appetite.amount, 0))
        if over_limit := sum(one.breach for one in own_limits(appetite_use(result)[0], result)):
            used = Plural(
                "used-and-breached",
                "{used}; {count:,} limit in breach",
                "{used}; {count:,} limits in breach",
                count=over_limit,
                used=used,
            )
        if later := showing.result.later.get(Beside.APPETITE):
            used = Phrase("{used}; set on {day}, and not signed", used=used, day=later.entered_at)
        over = bool(over_limit) or final.var > model.appetite.amount
        yield Tile(Phrase("Appetite"), round_money(model.appetite.amount, currency), used, over)
    if math.isfinite(final.expected_loss):
        yield Tile(Phrase("An average year's loss"), round_money(result.shown_expected_loss(final), currency))


def _drivers(showing: Showing) -> Iterator[Point]:
    result = showing.result.capital
    final, names = result.final, [shortened(name, 90) for name in tables.board_names(result.model)]
    shares = [final.cells[place].allocation.var_share or 0.0 for place in final.largest()]
    if len(names) > 1 and shares:
        top = Phrase("{name} carries {share} of it.", name=names[final.largest()[0]], share=percent(shares[0], 0))
        three = Phrase("The three largest risks carry {share}.", share=percent(sum(shares[:3]), 0))
        yield Point(Phrase("Where it lies"), sentences(top, three if shares[3:] else None))
    yield Point(Phrase("What judgement adds"), judgement_sentence(result))
    widths = final.width_shares
    if len(names) > 1 and max(widths):
        least_sure = Phrase(
            "If capital is far too low, the likeliest reason is {risk}.",
            risk=names[widths.index(max(widths))],
        )
        yield Point(Phrase("What is least sure"), least_sure)
    elif largest := max((cell.observed.largest_loss or 0 for cell in result.model.cells if cell.observed), default=0):
        said = Phrase("The largest loss so far cost {loss}.", loss=round_money(largest, result.model.currency))
        yield Point(Phrase("What has happened"), said)


def _finding(finding: Finding) -> Point:
    answer = Phrase("Answer: {answer}", answer=shortened(finding.answer, _ANSWER_CHARACTERS))
    said = sentences(gist(finding.text), answer if finding.answer else Phrase("It has no answer yet."))
    return Point(finding.code.label, said, alarming=finding.blocks)


def _doubts(showing: Showing) -> Passage:
    findings = showing.result.capital.findings
    grave = sorted((one for one in findings if one.grave), key=lambda one: not one.blocks)
    points = [_finding(one) for one in grave[:_SHOWN_FINDINGS]]
    if not showing.result.examined:
        points.append(Point("", Phrase("This version was validated before the app looked for findings.")))
    elif not grave:
        points.append(Point("", Phrase("There is no grave finding.")))
    warnings = [Point(Phrase("Warning"), shortened(one, _ANSWER_CHARACTERS)) for one in model_caveats(showing)]
    # A correction and an interval that is too wide come first among the warnings, and here before the lesser findings.
    urgent = bool(showing.result.correction) + bool(showing.result.capital.too_wide)
    lesser = [Point(one.code.label, gist(one.text)) for one in findings if not one.grave]
    others = [*warnings[:urgent], *lesser, *warnings[urgent:]]
    shown = others[: max(_SHOWN_FINDINGS - len(grave), bool(showing.result.correction)) + (not grave)]
    points += shown
    if more := len(grave[_SHOWN_FINDINGS:]) + len(others) - len(shown):
        rest = Plural(
            "doubts-more",
            "There is {count:,} more finding or warning.",
            "There are {count:,} more findings and warnings.",
            count=more,
        )
        points.append(Point("", sentences(findings_sentence(grave) if grave[_SHOWN_FINDINGS:] else None, rest)))
    return Passage(Phrase("Findings"), points)


def _by_risk(result: CapitalResult) -> Table:
    """The capital that each risk carries, as on every slide, the largest first."""
    final, model, names = result.final, result.model, tables.board_names(result.model)
    rows: list[tuple[object, ...]] = []
    for place in dict.fromkeys([*final.largest(), *range(len(names))]):
        one, seen = final.cells[place], model.cells[place].observed
        share = one.allocation.var_share
        own = (one.var, _span(one.interval), seen and seen.worst_year)
        rows.append((names[place], share and share * final.var, share, *own))
    if abs(final.diversification) > 1e-4 * final.var:
        rows.append((tables.diversification_name(model), None, None, -final.diversification, None, None))
    rows.append((tables.TOTAL, final.var, 1.0 if final.var else None, final.var, _span(final.interval), None))
    columns = [
        tables.RISK,
        amount(Phrase("Capital"), model.currency),
        Column(Phrase("Share"), "percent"),
        amount(Phrase("Its own VaR"), model.currency),
        Column(Phrase("Its 90% interval"), "number"),
        amount(Phrase("Worst year"), model.currency),
    ]
    note = Phrase(
        "Capital is a risk's share of the total. Its own VaR is what it would need alone, and has the interval."
    )
    return Table(Phrase("Capital by risk"), columns, rows, total=True, note=note)


def _span(interval: Interval | None) -> str | None:
    return span(interval, "") if interval and not interval.held else None


def _summary(showing: Showing) -> Screen:
    result, last = _with_latest_appetite(showing), showing.background.last_capital
    final, currency = result.final, result.model.currency
    if math.isinf(final.es):
        beyond = Phrase("The years beyond it have no finite average: ES is infinite.")
    else:
        beyond = Phrase("The years beyond it would cost {es} on average.", es=round_money(final.es, currency))
    by_risk = interval_table(result, brief=True) if final.interval else tables.capital_table(result, errors=False)
    by_risk = tables.with_observed(by_risk, result.model)
    later = interval_later(showing.result.version, result)
    return Screen(
        _headline(result, last),
        sentences(
            meaning(result),
            _on_old_method(showing, result),
            below_its_interval(result),
            beyond if math.isinf(final.es) else None,
            later,
        ),
        tiles=list(_tiles(showing, result, last)),
        passages=[Passage(Phrase("What drives it"), list(_drivers(showing))), _doubts(showing)],
        decision=showing.board.decision,
        say=[
            beyond,
            blind_spot(result),
            caps_sentence(result.model),
            findings_sentence(result.findings),
            showing.result.correction,
        ],
        details=[by_risk],
        appendix=[_by_risk(result)] if final.cells[1:] else [],
    )
