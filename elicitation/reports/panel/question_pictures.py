"""What an expert sees beside a question, in plain HTML: the risk's past years, and their place in the panel."""

import math
from collections.abc import Sequence

from elicitation.language import Phrase, tr
from elicitation.panel.answers import Given
from elicitation.panel.answers.scenario import ScenarioAnswer
from elicitation.panel.delphi import Feedback, Quantity, Quartiles
from elicitation.reports.escaping import html_text
from elicitation.reports.panel import figure_words
from elicitation.study.delphi.asking import PastYear
from elicitation.units import Period, number

# With more years than this, only the worst has its figure, and few their names.
_MOST_LABELS = 10


def past_picture(years: Sequence[PastYear], currency: str) -> str:
    """A bar for what each year cost, over its number of events. It is empty where the losses have no dates."""
    if not (worst := max((one.total for one in years), default=0)):
        return ""
    units = {
        1e9: Phrase("What each year cost, in billions of {currency}", currency=currency),
        1e6: Phrase("What each year cost, in millions of {currency}", currency=currency),
        1e3: Phrase("What each year cost, in thousands of {currency}", currency=currency),
        1.0: Phrase("What each year cost, in {currency}", currency=currency),
    }
    unit, few = next(size for size in units if worst >= 2 * size or size == 1), len(years) <= _MOST_LABELS
    columns = []
    for place, one in enumerate(years):
        cost = number(round(one.total / unit, 2), 2) if few or one.total == worst else ""
        named = few or (len(years) - 1 - place) % math.ceil(len(years) / 6) == 0
        columns.append(
            f'<div class="{"" if one.whole else "partial"}"><b>{html_text(cost)}</b>'
            f'<i style="height: {one.total / worst * 3.2:.2f}rem"></i><span>{one.year if named else ""}</span>'
            f"{f'<small>{html_text(number(one.events))}</small>' if few else ''}</div>"
        )
    title = tr("{title}, and its events", title=units[unit]) if few else units[unit]
    partial = "" if all(one.whole for one in years) else f"<p>{html_text(tr('A pale year is incomplete.'))}</p>"
    caption = f"<figcaption>{html_text(title)}</figcaption>"
    return f'<figure class="past">{caption}<div>{"".join(columns)}</div>{partial}</figure>'


def spread_picture(feedback: Feedback, own: Given | None, usual: Given | None, period: Period, currency: str) -> str:
    """For each figure, the panel's middle half and median, with the expert's own answer and history's."""
    outside = feedback.outside(own.own_figures) if own else []
    rows = [
        _strip(
            quantity,
            quartiles,
            own.figures.get(quantity) if own else None,
            usual.figures.get(quantity) if usual else None,
            quantity in outside,
            period,
            currency,
        )
        for quantity, quartiles in feedback.asked.items()
        if quartiles.upper or not quantity.years
    ]
    keys = [("band", tr("middle half")), ("median", tr("median"))]
    keys += [("you", tr("you are here"))] if own else []
    keys += (
        [("usual", tr("as first put") if isinstance(usual.answer, ScenarioAnswer) else tr("history"))] if usual else []
    )
    legend = "".join(f'<span><i class="{kind}"></i>{html_text(text)}</span>' for kind, text in keys)
    return f'<div class="spread">{"".join(rows)}<p class="legend">{legend}</p></div>'


def _strip(
    quantity: Quantity,
    quartiles: Quartiles,
    own: float | None,
    usual: float | None,
    outside: bool,
    period: Period,
    currency: str,
) -> str:
    values = [one for one in (quartiles.lower, quartiles.upper, own, usual) if one is not None]
    low, high = min(values), max(values)
    scale = math.log if 0 < 5 * low < high else float
    # Figures that nearly agree stay close together.
    width = max(scale(high) - scale(low), 0.4 * high * (scale is float)) or 1.0

    def at(value: float) -> float:
        return 0.5 + 0.9 * (scale(value) - (scale(low) + scale(high)) / 2) / width

    marks = f'<i class="band" style="left: {at(quartiles.lower):.1%}; right: {1 - at(quartiles.upper):.1%}"></i>'
    for kind, value in (("median", quartiles.median), ("usual", usual), ("you", own)):
        marks += "" if value is None else f'<i class="{kind}" style="left: {at(value):.1%}"></i>'
    lower, median, upper = (
        figure_words.shown(quantity, x) for x in (quartiles.lower, quartiles.median, quartiles.upper)
    )
    panel = tr("Median {median}; middle half {low} to {high}", median=median, low=lower, high=upper)
    panel = tr("The whole middle half says {median}", median=median) if lower == upper else panel
    yours = "" if own is None else tr("You: {figure}", figure=figure_words.shown(quantity, own, currency))
    name = figure_words.full_title(quantity, period)
    return (
        f'<div class="{"outside" if outside else ""}"><p><b>{html_text(name)}</b><span>{html_text(yours)}</span></p>'
        f'<div class="track">{marks}</div><small>{html_text(panel)}</small></div>'
    )
