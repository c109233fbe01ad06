"""The screens that set capital against the board's appetite, and against the supervisors' formulas."""

import datetime as dt
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from elicitation.capital.analysis.cascade import BY_VAR_INSTEAD, AppetiteUse, Use, cascade
from elicitation.capital.analysis.result import CapitalResult
from elicitation.capital.analysis.reverse_stress import reverse_stresses
from elicitation.capital.regulatory import APPROACHES
from elicitation.errors import InputError
from elicitation.language import Phrase, Plural, sentences
from elicitation.reports.bars import Bar, Bars
from elicitation.reports.capital import capital_tables as tables
from elicitation.reports.capital import decision_views, regulatory_views, sensitivity_views
from elicitation.reports.capital.capital_charts import final_colour
from elicitation.reports.capital.interval_views import ends
from elicitation.reports.capital.version_tables import entered_later
from elicitation.reports.charts import Upright, Uprights
from elicitation.reports.figures import BLEND, NEUTRAL, WARNING
from elicitation.reports.pack.shortening import shortened
from elicitation.reports.pack.story.screens import ROWS, Passage, Point, Screen, Topic
from elicitation.study.results.dossier import Showing
from elicitation.study.results.management import Beside
from elicitation.study.results.versions import Result
from elicitation.units import percent, round_money

_NAMED_BREACHES = 3
# A longer bar would squeeze the 100% line into the axis.
_LONGEST_BAR = 3.0


def appetite_topics(showing: Showing) -> Iterator[Topic]:
    for result, mark in _signed_and_later(showing.result, Beside.APPETITE):
        if result.model.appetite:
            yield mark(Topic("appetite", Phrase("Appetite"), partial(_appetite, result)))


def regulatory_topics(showing: Showing) -> Iterator[Topic]:
    for result, mark in _signed_and_later(showing.result, Beside.FINANCIALS):
        if any(one.capital is not None for one in result.model.approaches.values()):
            yield mark(Topic("regulatory", Phrase("Regulatory"), partial(_regulatory, result)))


def _signed_and_later(result: Result, kind: Beside) -> Iterator[tuple[CapitalResult, Callable[[Topic], Topic]]]:
    """What was signed with a version, and then what was entered later, with what puts that under its date."""
    yield result.capital, lambda topic: topic
    if kind in result.later:
        yield result.with_later(kind), partial(_dated, entered_later(result, kind), result.later[kind].entered_at)


def _dated(mark: str, when: dt.datetime, topic: Topic) -> Topic:
    def added(title: str) -> str:
        return Phrase("{title}, added on {day}", title=title, day=when)

    def make() -> Screen:
        screen = topic.screen
        details, appendix = (
            [replace(one, title=added(one.title), note=sentences(mark, one.note)) for one in part]
            for part in (screen.details, screen.appendix)
        )
        return replace(screen, note=sentences(mark, screen.note), details=details, appendix=appendix)

    return Topic(f"{topic.key}-later", added(topic.title), make)


def appetite_use(result: CapitalResult) -> tuple[AppetiteUse, str | None]:
    """With a caveat, where it cannot be cascaded by its own rule."""
    appetite = result.model.appetite
    assert appetite
    use = cascade(result.final, appetite)
    return use, BY_VAR_INSTEAD if BY_VAR_INSTEAD in use.warnings else None


def own_limits(use: AppetiteUse, result: CapitalResult) -> list[Use]:
    """Those that were set by hand, the most used first. A cascaded one is used just as what it is cascaded from."""
    named = (replace(one, name=name) for name, one in zip(tables.board_names(result.model), use.cells, strict=False))
    return sorted((one for one in (*use.business_lines, *named) if one.overridden), key=lambda one: -one.use)


def _tests(result: CapitalResult) -> Iterator[tuple[str, float]]:
    """What else the total might come to."""
    if (interval := result.final.interval) and not interval.held:
        yield Phrase("Total, at the high end of its interval"), ends(interval)[1]
    with suppress(InputError):  # the screen on actions says why
        appraisal = result.appraisal
        if appraisal.places:
            yield Phrase("Total, after cover"), appraisal.var
        for one in decision_views.stresses(appraisal)[:1]:
            yield Phrase("Stress: {name}", name=one.what_if.name), appraisal.before_cover(one.what_if)


def _appetite(result: CapitalResult) -> Screen:
    model, appetite = result.model, result.model.appetite
    assert appetite
    use, caveat = appetite_use(result)
    own = own_limits(use, result)
    breaches = [one for one in (use.total, *own) if one.breach]
    tests = [(name, var / appetite.amount) for name, var in _tests(result) if var <= _LONGEST_BAR * appetite.amount]
    total, *limits = (
        Bar(one.name, one.use, percent(one.use, 0), WARNING if one.breach else BLEND)
        for one in (use.total, *own[:ROWS])
    )
    bars = [total, *limits, *(Bar(name, share, percent(share, 0), NEUTRAL) for name, share in tests)]
    reverse = reverse_stresses(result)
    factors = sensitivity_views.reverse_table(reverse, model)
    room = Point("", sensitivity_views.reverse_sentence(reverse, result))
    return Screen(
        sentences(
            Phrase(
                "Capital uses {share} of the appetite of {appetite}.",
                share=percent(use.total.use, 0),
                appetite=round_money(appetite.amount, model.currency),
            ),
            _count(breaches, use.total),
        ),
        sentences(
            caveat,
            Phrase("The line is at 100%. Grey bars show what else the total might come to.") if tests else None,
            Phrase("Of the limits, the {shown} most used are shown.", shown=ROWS) if own[ROWS:] else None,
        ),
        Bars(Phrase("Use of what is allowed"), "", bars, shares=True, mark=1.0) if bars[1:] else None,
        passages=[
            *([Passage(Phrase("In breach"), _named(breaches, model.currency))] if breaches else []),
            *([Passage(Phrase("Reverse stress"), [room])] if reverse else []),
        ],
        say=[
            Phrase("Only limits that were set by hand are shown. Those cascaded from one are in breach whenever it is.")
        ],
        details=[tables.appetite_table(use, model), factors],
        appendix=[
            *([tables.appetite_table(use, model, own_only=True)] if own else []),
            *([factors] if any(one.frequency or one.severity for one in reverse) else []),
        ],
    )


def _count(breaches: list[Use], total: Use) -> str:
    """Cascaded tolerances are not counted: they are in breach just when what they are cascaded from is."""
    limits = [one for one in breaches if one is not total]
    if not limits:
        return "" if breaches else Phrase("Nothing is in breach.")
    if len(limits) == 1:
        return Phrase("{name} is over its own limit.", name=shortened(limits[0].name, 60))
    return Plural(
        "own-limits-breached",
        "{count:,} limit that was set by hand is exceeded.",
        "{count:,} limits that were set by hand are exceeded.",
        count=len(limits),
    )


def _named(breaches: list[Use], currency: str) -> list[Point]:
    points = [
        Point(
            shortened(one.name),
            Phrase(
                "{capital}, against {allowed} allowed.",
                capital=round_money(one.capital, currency),
                allowed=round_money(one.limit),
            ),
            alarming=True,
        )
        for one in breaches[:_NAMED_BREACHES]
    ]
    more = Plural(
        "breaches-in-appendix",
        "The appendix names {count:,} more.",
        "The appendix names {count:,} more.",
        count=len(breaches) - _NAMED_BREACHES,
    )
    return [*points, Point("", more)] if breaches[_NAMED_BREACHES:] else points


def _against(result: CapitalResult, approach: str, capital: float) -> str:
    """Our capital beside that of one of the supervisors' approaches."""
    gap, ours, theirs = (
        tables.change(capital, result.final.var),
        round_money(result.final.var, result.model.currency),
        round_money(capital),
    )
    if gap is None:
        return Phrase(
            "Our capital is {ours}, against the {theirs} of the {approach} approach.",
            ours=ours,
            theirs=theirs,
            approach=approach,
        )
    if abs(gap) < 0.005:
        return Phrase(
            "Our capital is {ours}, the same as the {theirs} of the {approach} approach.",
            ours=ours,
            theirs=theirs,
            approach=approach,
        )
    if gap > 0:
        return Phrase(
            "Our capital is {ours}, {gap} above the {theirs} of the {approach} approach.",
            ours=ours,
            gap=percent(gap, 0),
            theirs=theirs,
            approach=approach,
        )
    return Phrase(
        "Our capital is {ours}, {gap} below the {theirs} of the {approach} approach.",
        ours=ours,
        gap=percent(-gap, 0),
        theirs=theirs,
        approach=approach,
    )


def _regulatory(result: CapitalResult) -> Screen:
    currency, approaches = result.model.currency, result.model.approaches
    known = {name: one for name, one in approaches.items() if one.capital is not None}
    columns = [Upright(APPROACHES[name], one.capital or 0.0, NEUTRAL) for name, one in known.items()]
    details, passages = [regulatory_views.regulatory_table(approaches, result)], []
    if "basel_iii" in known and (losses := known["basel_iii"].losses) and losses.years:
        multiplier = Phrase("The loss multiplier is {ilm:.2f}.", ilm=known["basel_iii"].parts["ilm"])
        said = sentences(regulatory_views.component_sentence(losses, currency), multiplier)
        passages.append(Passage(Phrase("Basel III"), [Point("", said)]))
        details.append(regulatory_views.years_table(losses, currency))
    return Screen(
        _against(result, columns[-1].name, columns[-1].value),
        Phrase(
            "The supervisors' formulas scale with the size of the business. Ours follows its losses and its experts."
        ),
        Uprights(
            Phrase("Capital"),
            currency,
            [Upright(Phrase("This model"), result.final.var, final_colour(result)), *columns],
        ),
        passages=passages,
        say=[
            Phrase(
                "The supervisor's figure is the one that binds. Ours says where the risk lies, and what would lower it."
            )
        ],
        details=details,
        appendix=[regulatory_views.regulatory_table(known, result), *(replace(one, note="") for one in details[1:])],
    )
