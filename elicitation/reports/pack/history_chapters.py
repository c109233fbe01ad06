"""The validator's chapters on the loss history, and on the laws that were fitted to it."""

from collections.abc import Iterator

from elicitation.fitting.frequency import CHI_SQUARE
from elicitation.language import Message, Phrase, Plural, long_day, sentences
from elicitation.losses.quality import assess
from elicitation.reports.capital.capital_tables import RISK
from elicitation.reports.fitting import fit_tables
from elicitation.reports.losses import loss_tables, record_views
from elicitation.reports.losses.loss_sentences import merges_sentence
from elicitation.reports.losses.restating_views import restated_sentence, restated_table
from elicitation.reports.pack.parts import Part, list_table
from elicitation.reports.table import Column, Table
from elicitation.study.results.dossier import Dossier

_LAW, _AIC, _P_VALUE = Column(Phrase("Law")), Column(Phrase("AIC"), "tenths"), Message("p-value-heading", "p")


def data_parts(dossier: Dossier) -> Iterator[Part]:
    """Where the losses come from, what was set aside, and what is doubtful about the rest."""
    history, study = dossier.history, dossier.showing.study
    if history is None or dossier.set_aside is None:
        yield Phrase("The study has no loss history.")
        return
    losses = history.losses.within(history.window)
    yield sentences(
        Phrase('The latest file is "{name}", saved on {day}.', name=history.file_name, day=history.saved_at),
        loss_tables.account(history.reading["rows"]),
        Plural(
            "window-holds",
            "The window runs from {start} to {end}, and holds {inside:,} of the {count:,} loss on record.",
            "The window runs from {start} to {end}, and holds {inside:,} of the {count:,} losses on record.",
            count=len(history.losses),
            inside=len(losses),
            start=long_day(history.window.start),
            end=long_day(history.window.end),
        ),
    )
    if record := dossier.showing.background.record:
        yield from (record_views.cost_chart(record, study.currency), record_views.count_chart(record))
    yield loss_tables.cells_table(losses, study.currency)
    yield record_views.statistics_table(losses, study.currency)
    yield merges_sentence(history)
    if restatement := dossier.restatement:
        years = restatement.years(history.losses, history.window)
        yield restated_sentence(years, restatement, history.window)
        yield restated_table(years, restatement, study.currency)
    if reasons := loss_tables.reasons_table(dossier.set_aside, study.currency):
        yield reasons
    yield loss_tables.set_aside_table(dossier.set_aside, study.currency, content=False)
    quality = assess(history.losses, history.window, study.period, study.currency)
    # One finding asks for a collection threshold, which the study may have given since.
    findings = [one.text for one in quality if not (one.amount and one.amount <= study.threshold)]
    yield list_table("quality", Phrase("Data quality"), Phrase("Finding"), [*history.reading["warnings"], *findings])
    columns = [
        Column(Phrase("Source")),
        Column(Phrase("Losses"), "count"),
        Column(Phrase("Threshold"), "money"),
        Column(Phrase("Factor"), "number"),
    ]
    rows = [(x.name, len(x.losses), x.threshold, x.factor) for x in (one.source for one in dossier.sources)]
    yield Table(Phrase("External losses"), columns, rows)


def fit_parts(dossier: Dossier) -> Iterator[Part]:
    """Each risk's chosen laws, with their tests."""
    study, counts, sizes = dossier.showing.study, [], []
    yield fit_tables.models_table(dossier.cells, study.period, study.currency)
    for cell in dossier.cells:
        if cell.fit and (fit := dossier.fits.get(cell.id)):
            frequency = cell.fit.frequency[cell.frequency_law]
            counted, test = frequency.law, frequency.tests[CHI_SQUARE]
            size = counted.parameters.get("size")
            counts.append((cell.name, counted.title, counted.mean, size, frequency.aic, test.statistic, test.p_value))
            law = Phrase(
                "{law}: {parameters}, by {method}",
                law=fit.law.title,
                parameters=fit_tables.parameters(fit.law, fit.standard_errors),
                method=fit_tables.how_fitted(fit.law, cell.method),
            )
            sizes.append(
                (cell.name, law, fit.aic, *(x for one in fit.tests.values() for x in (one.statistic, one.p_value)))
            )
    figures = [
        Column(Phrase("Mean per {period}", period=study.period), "number"),
        Column(Message("negative-binomial-size-heading", "Size"), "number"),
        _AIC,
        Column(Phrase("Chi-square"), "score"),
        Column(_P_VALUE, "chance"),
    ]
    note = Phrase("With few periods, the test has no p-value.")
    yield Table(Phrase("Fits of the counts"), [RISK, _LAW, *figures], counts, note=note)
    tests = [one for short in fit_tables.SHORT_TESTS for one in (Column(short, "score"), Column(_P_VALUE, "score"))]
    note = Phrase(
        "Kolmogorov–Smirnov, Cramér–von Mises, Anderson–Darling and its upper-tail form. A p-value of 0.05 or less "
        "rejects the law. A two-part law is tested on its tail, and without refits where it passes by far. Only "
        "that, the lognormal and Weibull, fitted by likelihood, have p-values here."
    )
    yield Table(Phrase("Fits of the sizes"), [RISK, _LAW, _AIC, *tests], sizes, note=note)
