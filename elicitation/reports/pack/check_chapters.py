"""The validator's checks of the result: prior and posterior, exceedance, Monte Carlo, influence and dependence."""

import math
from collections.abc import Iterator

import numpy as np

from elicitation.capital.analysis import what_if
from elicitation.capital.analysis.result import CapitalResult
from elicitation.capital.model.blend import Belief, BeliefUpdate, frequency_update, severity_update
from elicitation.capital.model.dependence import USUAL_CORRELATION, usual_dependences
from elicitation.capital.model.views import View
from elicitation.errors import InputError
from elicitation.language import Phrase, sentences
from elicitation.reports.capital import capital_tables, correlation_views, what_if_tables
from elicitation.reports.capital.capital_sentences import accuracy_sentence, exceedance_sentence, influence_sentence
from elicitation.reports.capital.capital_tables import RISK, cell_names, dependence_name
from elicitation.reports.figures import BLEND, HISTORY, NEUTRAL
from elicitation.reports.pack.parts import Axis, Part, Plot, PlotLine, Plots
from elicitation.reports.panel.panel_charts import belief_curves
from elicitation.reports.table import Column, Table, amount, four_digits, with_unit
from elicitation.study.results.dossier import Dossier

_PLOTTED_BELIEFS = 6


def _belief_plot(update: BeliefUpdate, title: str, gamma: bool) -> Plot:
    curves = [PlotLine(name, x, y, colour) for name, colour, x, y in belief_curves(update, gamma)]
    low, high = (pick(x for curve in curves for x in curve.x) for pick in (min, max))
    return Plot(Axis(title, 0.95 * low, 1.05 * high or 1.0, log=not gamma), None, curves)


def _spread(belief: Belief) -> tuple[float | None, float | None]:
    return belief.mean, belief.sd if math.isfinite(belief.sd) else None


def belief_parts(result: CapitalResult) -> Iterator[Part]:
    """Prior, data and posterior: tables for each risk with a history and a panel, and plots for the largest."""
    model, names = result.model, cell_names(result.model)
    updates = {
        place: (counts, severity_update(cell))
        for place, cell in enumerate(model.cells)
        if cell.key not in model.withheld and (counts := frequency_update(cell))
    }
    titles = (Phrase("Prior"), Phrase("Data"), Phrase("Posterior"))
    columns = [RISK, *(Column(x, "number") for title in titles for x in (title, Phrase("its s.d.")))]
    tables = (
        (
            Phrase("Prior and posterior, events"),
            Phrase("The panel is worth (periods)"),
            Phrase("λ is the mean number of events in a period. Its prior is the panel's, and is a gamma."),
        ),
        (
            Phrase("Prior and posterior, sizes"),
            Phrase("The panel is worth (losses)"),
            Phrase("μ is the logarithm of the median loss, or of its excess over a threshold. Its prior is normal."),
        ),
    )
    for k, (title, worth, note) in enumerate(tables):
        rows = [
            (names[place], *_spread(one.prior), *_spread(one.data), *_spread(one.posterior), one.worth)
            for place, pair in updates.items()
            if (one := pair[k])
        ]
        yield Table(title, [*columns, Column(worth, "tenths")], rows, note=note)
    for place in [place for place in result.final.largest() if place in updates][:_PLOTTED_BELIEFS]:
        cell, (counts, sizes) = model.cells[place], updates[place]
        median = Phrase("Median excess over the threshold") if cell.threshold else Phrase("Median single loss")
        plots = [_belief_plot(counts, Phrase("Mean events per {period}", period=cell.frequency.period), gamma=True)]
        plots += [_belief_plot(sizes, with_unit(median, model.currency), gamma=False)] if sizes else []
        yield Plots(names[place], plots)


def exceedance_parts(result: CapitalResult) -> Iterator[Part]:
    model, years = result.model, np.geomspace(2, 10_000, 80)
    looks = {View.HISTORICAL: (Phrase("History"), HISTORY), View.BLENDED: (Phrase("Blend"), BLEND)}
    curves = [
        PlotLine(looks[view][0], years.tolist(), what_if.exceedance(model, view, years).tolist(), looks[view][1])
        for view in result.views
    ]
    yield exceedance_sentence(result)
    if losses := [loss for curve in curves for loss in curve.y if loss]:
        low, high = min(losses) / 1.2, max(losses) * 1.2
        level = PlotLine("", [1 / (1 - model.level)] * 2, [low, high], NEUTRAL)
        x, y = (
            Axis(Phrase("Exceeded once in so many years"), 2, 10_000),
            Axis(with_unit(Phrase("Yearly loss"), model.currency), low, high),
        )
        yield Plots(Phrase("Exceedance curve"), [Plot(x, y, [level, *curves])], wide=True)
    yield capital_tables.exceedance_table(result)


def monte_carlo_parts(result: CapitalResult) -> Iterator[Part]:
    yield accuracy_sentence(result)
    if (years := what_if.affordable_years(result.model)) is None:
        yield Phrase(
            "This model has too many losses a year to be simulated while a report is made. "
            "The command elicitation capital --monte-carlo YEARS checks its model file."
        )
    else:
        yield what_if_tables.cross_check_table(what_if.simulated(result.model, years), result)


def influence_parts(dossier: Dossier) -> Iterator[Part]:
    result = dossier.showing.result.capital
    if not dossier.influences:
        yield Phrase("No expert's answer counts yet, so none has any influence.")
        return
    yield sentences(
        influence_sentence(dossier.influences, result.model.currency),
        Phrase("Each is left out of the medians and the weights in turn. They are numbered by their influence."),
    )
    yield what_if_tables.influence_table(result.final.var, dossier.influences, result.model.currency, named=False)


def dependence_parts(result: CapitalResult) -> Iterator[Part]:
    model = result.model
    if not model.cells[1:]:
        yield Phrase("With one risk, dependence plays no part.")
        return
    yield capital_tables.method_sentence(model)
    try:
        totals = [
            (x, what_if.rough_var_under(model, x)) for x in usual_dependences(model.dependence, USUAL_CORRELATION)
        ]
    except InputError as error:
        yield error.message
        return
    rows = [
        (dependence_name(kind), four_digits(var), capital_tables.change(result.final.var, var)) for kind, var in totals
    ]
    columns = [Column(Phrase("Dependence")), amount(Phrase("VaR"), model.currency)]
    note = Phrase("A copula that is not the study's own is sampled briefly, and is good to about 2%.")
    against = Column(Phrase("Against this result"), "signed-percent")
    yield Table(Phrase("Diversification"), [*columns, against], rows, note=note, key="dependence")
    if isinstance(matrix := model.dependence.correlation, list):
        yield correlation_views.pairs_table(matrix, model)
