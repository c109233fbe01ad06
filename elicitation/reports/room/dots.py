"""A vote as unnamed dots beside history, in plain HTML: a strip for each figure."""

import math
from collections.abc import Callable, Sequence
from dataclasses import astuple

from elicitation.language import tr
from elicitation.panel.delphi import Quantity, Quartiles
from elicitation.reports.escaping import html_text
from elicitation.reports.panel import figure_words
from elicitation.reports.panel.sample_picture import round_ticks
from elicitation.reports.table import with_unit
from elicitation.study.room.screen import RiskOnFloor
from elicitation.units import Period, number

# As a share of the strip. Closer answers would overlap, so they stack, or share a dot that counts them.
_DOT_WIDTH = 0.045
# With more strips than this, each has one line for its title and one row for its dots.
_ROOMY, _STACKED = 2, 3


def _axis(values: Sequence[float]) -> tuple[Callable[[float], float], list[float]]:
    """Where a value lies, from 0 to 1, and the ticks. Figures that nearly agree stay close together."""
    low, high = min(values), max(values)
    if log := 0 < 4 * low < high:
        low, high = low / (high / low) ** 0.08, high * (high / low) ** 0.08
    else:
        margin = max(0.1 * (high - low), 0.25 * high - (high - low) / 2) or 1.0
        low, high = max(low - margin, 0), high + margin
    scale = math.log if log else float
    return lambda x: (scale(x) - scale(low)) / (scale(high) - scale(low)), round_ticks(low, high, log, whole=False)


def clusters(places: Sequence[float]) -> list[list[float]]:
    """These sorted places, in groups whose means are a dot apart."""
    groups: list[list[float]] = []
    for place in places:
        if groups and place - sum(groups[-1]) / len(groups[-1]) < _DOT_WIDTH:
            groups[-1].append(place)
        else:
            groups.append([place])
    return groups


def _dots(group: list[float], most: int) -> str:
    if (count := len(group)) > most:
        return f'<b class="dot many" style="left: {sum(group) / count:.1%}">×{count}</b>'
    return "".join(
        f'<b class="dot" style="left: {place:.1%}; --row: {row - (count - 1) / 2}"></b>'
        for row, place in enumerate(group)
    )


def _middle(quartiles: Quartiles, at: Callable[[float], float]) -> str:
    return (
        f'<i class="band" style="left: {at(quartiles.lower):.1%}; right: {1 - at(quartiles.upper):.1%}"></i>'
        f'<i class="median" style="left: {at(quartiles.median):.1%}"></i>'
    )


def _strip(floor: RiskOnFloor, quantity: Quantity, period: Period, currency: str, roomy: bool) -> str:
    """The round before has no dots. Side by side, the one that stayed put would be the absent expert's."""
    *earlier, vote = floor.votes
    assert vote.outcome
    now, usual, dots = vote.outcome.feedback.asked[quantity], floor.usual.get(quantity), vote.dots[quantity]
    before = earlier[-1].outcome.feedback.asked.get(quantity) if earlier and earlier[-1].outcome else None
    at, ticks = _axis([*dots, *(astuple(before) if before else ()), *([] if usual is None else [usual])])

    def shown(value: float) -> str:
        return figure_words.shown(quantity, value)

    marks = "".join(_dots(group, _STACKED if roomy else 1) for group in clusters([at(value) for value in dots]))
    rows = f'<div class="before">{_middle(before, at)}</div>' if before else ""
    rows += f'<div class="now">{_middle(now, at)}{marks}</div>'
    said = tr("Median {median}", median=shown(now.median))
    if roomy and before and shown(before.median) != shown(now.median):
        said = tr("Median {median}, from {before}", median=shown(now.median), before=shown(before.median))
    figures = f"<strong>{html_text(said)}</strong>"
    if usual is not None:
        past = (
            tr("First put {figure}", figure=shown(usual)) if floor.told else tr("History {figure}", figure=shown(usual))
        )
        figures = f'<span class="of-history">{html_text(past)}</span>{figures}'
        rows += f'<i class="usual" style="left: {at(usual):.1%}"></i>'
    name = figure_words.full_title(quantity, period)
    if quantity.years and not roomy:
        name = tr("Loss once in {years} years", years=number(quantity.years))
    title = with_unit(name, currency if figure_words.is_money(quantity) else "")
    scale = "".join(f'<span style="left: {at(tick):.1%}">{html_text(shown(tick))}</span>' for tick in ticks)
    return (
        f'<section class="strip"><header><h2>{html_text(title)}</h2>{figures}</header>'
        f'<div class="track" aria-hidden="true">{rows}</div>'
        f'<div class="scale" aria-hidden="true">{scale}</div></section>'
    )


def dots_picture(floor: RiskOnFloor, period: Period, currency: str) -> str:
    """Of the last vote, which must have enough answers. A figure that nobody stated is left out."""
    *earlier, vote = floor.votes
    assert vote.outcome
    feedback = vote.outcome.feedback
    stated = [one for one in feedback.asked if one not in feedback.implied and (any(vote.dots[one]) or not one.years)]
    keys = [("dot", tr("an answer")), ("band", tr("middle half")), ("median", tr("median"))]
    keys += [("usual", tr("as first put") if floor.told else tr("history"))] if floor.usual else []
    keys += [("earlier", tr("round {number}", number=one.round_number)) for one in earlier if one.outcome]
    legend = "".join(f'<span><i class="{kind}"></i>{html_text(text)}</span>' for kind, text in keys)
    roomy = len(stated) <= _ROOMY
    strips = "".join(_strip(floor, quantity, period, currency, roomy) for quantity in stated)
    start = f'<div class="strips {"roomy" * roomy}" style="--count: {len(stated)}">'
    return f'{start}{strips}<p class="legend">{legend}</p></div>'
