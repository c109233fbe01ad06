"""The form of the plain answer: events in a period, and what they cost. The three costs are linked."""

from elicitation.language import Phrase, tr
from elicitation.panel.answers.figures import Figures, usual_figures
from elicitation.study.delphi.questionnaire import Question
from elicitation.study.studies import Study
from elicitation.ui.answers import Form, Texts, figure_in, texts_of
from elicitation.ui.card.parts import FIGURE, Field, money_field
from elicitation.units import Period

HOW_MANY = {
    Period.YEAR: Phrase("How many events in an average year?"),
    Period.HALF_YEAR: Phrase("How many events in an average half-year?"),
    Period.QUARTER: Phrase("How many events in an average quarter?"),
    Period.MONTH: Phrase("How many events in an average month?"),
}


def events_field(period: Period, label: str) -> Field:
    return Field(
        "events", label, tr("{figure} per {period}", figure=FIGURE, period=period), tr("0.5 is one in every two")
    )


def _start(question: Question) -> dict[str, str]:
    """The expert's own figures, as they stated them. Another kind of answer gives its estimate."""
    if (start := question.start) is None:
        return {}
    answer, estimate = start.answer, start.unstruck or start.estimate
    if isinstance(answer, Figures) and (
        answer.follows(question.asked) or answer.annual_loss == estimate.mean_annual_loss
    ):
        return texts_of(answer.to_dict(), usual_figures(question.asked))
    derived = {"events": estimate.frequency.events, "annual_loss": estimate.mean_annual_loss}
    return texts_of({name: float(f"{value:.4g}") for name, value in derived.items()})


def _unlinked(study: Study, question: Question) -> Form:
    """A round that an earlier release opened goes on with the two questions that it began with."""
    events = events_field(study.period, HOW_MANY[study.period])
    cost = money_field(
        "annual_loss", tr("What do they cost in an average year?"), study.currency, tr("As 45 000 or 1.2m")
    )
    return Form(
        lambda texts: Figures(figure_in(events, texts), figure_in(cost, texts)), [events, cost], _start(question)
    )


def form(study: Study, question: Question, key: str) -> Form:
    if not question.asked.linked:
        return _unlinked(study, question)
    usual, currency = usual_figures(question.asked), study.currency
    fields = [
        events_field(study.period, tr("Events per {period}", period=study.period)),
        money_field(
            "typical_year",
            tr("An ordinary year"),
            currency,
            tr("All events together"),
            none=tr("Most years cost nothing"),
        ),
        money_field("annual_loss", tr("Long-run average"), currency, tr("Or give this, per year")),
        money_field("typical_loss", tr("A typical loss"), currency, tr("Or this, for one event")),
    ]

    def read(texts: Texts) -> Figures:
        given = {
            one.name: figure_in(one, texts, usual.get(one.name)) for one in fields if texts.get(one.name, "").strip()
        }
        return Figures.beside(given, usual)

    note = tr(
        "Half of the years cost more than an ordinary one. The long-run average also counts the rare very bad years."
    )
    return Form(read, fields, _start(question), usual, note, linked=True)
