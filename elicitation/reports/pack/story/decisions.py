"""The screens on what it would take to bring capital down: actions, and cover."""

from collections.abc import Iterator
from functools import partial

from elicitation.capital.analysis.decisions import Appraisal, WhatIfWorth
from elicitation.language import Phrase, long_day, sentences
from elicitation.reports.capital import decision_views as views
from elicitation.reports.charts import Upright, Uprights
from elicitation.reports.figures import BLEND, WARNING
from elicitation.reports.pack.shortening import gist, shortened
from elicitation.reports.pack.story.screens import Passage, Point, Screen, Topic
from elicitation.study.results.dossier import Showing
from elicitation.units import round_money

_SHOWN = 4


def topics(showing: Showing) -> Iterator[Topic]:
    appraisal = showing.result.capital.appraisal
    if appraisal.decisions.what_ifs:
        yield Topic("actions", Phrase("Actions"), partial(_actions, appraisal))
    if appraisal.places:
        yield Topic("cover", Phrase("Cover"), partial(_cover, appraisal))


def _who_and_when(one: WhatIfWorth) -> str | None:
    owner, date = one.what_if.owner, one.what_if.date
    if owner and date:
        return Phrase("{owner}, by {day}.", owner=owner, day=long_day(date))
    if date:
        return Phrase("Due by {day}.", day=long_day(date))
    return Phrase("Owner: {owner}.", owner=owner) if owner else None


def _control(one: WhatIfWorth, currency: str) -> Point:
    freed, benefit = round_money(one.worth.var_saved, currency), one.worth.benefit
    if benefit is None:
        worth = Phrase("Frees {freed} of capital.", freed=freed)
    elif benefit >= 0:
        worth = Phrase("Frees {freed} of capital, and gains {gain} a year.", freed=freed, gain=round_money(benefit))
    else:
        worth = Phrase("Frees {freed} of capital, and loses {loss} a year.", freed=freed, loss=round_money(-benefit))
    return Point(shortened(one.what_if.name), sentences(worth, _who_and_when(one)))


def _actions(appraisal: Appraisal) -> Screen:
    model, controls, stresses = appraisal.model, views.controls(appraisal), views.stresses(appraisal)
    currency, details = model.currency, [views.controls_table(appraisal), views.stresses_table(appraisal)]
    if not controls:
        start = Upright(views.NET if appraisal.places else Phrase("This result"), appraisal.var, BLEND)
        columns = [start, *(Upright(one.what_if.name, one.var, WARNING) for one in stresses[:_SHOWN])]
        points = [Point(shortened(x.what_if.name), views.what_it_does(x.what_if, model)) for x in stresses[:_SHOWN]]
        return Screen(
            views.stress_sentence(stresses[0], currency),
            views.UNSIGNED,
            Uprights(Phrase("Capital"), currency, columns),
            passages=[Passage(Phrase("Stresses"), points)],
            say=[Phrase("Each is taken alone.")],
            details=details,
            appendix=details,
        )
    best = Phrase("The best {shown}, by benefit", shown=_SHOWN) if controls[_SHOWN:] else Phrase("By benefit")
    return Screen(
        views.controls_sentence(controls, currency),
        sentences(views.benefit_meaning(model), views.UNSIGNED),
        views.controls_chart(controls[:_SHOWN], currency),
        passages=[
            Passage(best, [_control(one, currency) for one in controls[:_SHOWN]]),
            *(
                Passage(Phrase("The worst stress"), [Point("", views.stress_sentence(x, currency))])
                for x in stresses[:1]
            ),
        ],
        say=[Phrase("Each is taken alone. Two actions on one risk free less together than their sum.")],
        details=details,
        appendix=details,
    )


def _cover(appraisal: Appraisal) -> Screen:
    model, found = appraisal.model, views.main_covers(appraisal, 3)
    points = [
        Point(shortened(name), views.premium_verdict(one.worth, model.currency), (one.worth.benefit or 0) < 0)
        for name, one in zip(views.cover_names(found, model), found, strict=True)
    ]
    table = views.covers_table(appraisal)
    return Screen(
        views.cover_sentence(appraisal),
        sentences(views.UNSIGNED, views.held_sentence(appraisal), *map(gist, appraisal.cover_doubts[:1])),
        views.cover_chart(appraisal),
        passages=[Passage(Phrase("Is the premium worth it?"), points)],
        say=[views.benefit_meaning(model), Phrase("The share that an insurer pays allows for disputes and default.")],
        details=[table],
        appendix=[table],
    )
