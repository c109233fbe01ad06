"""The minutes of a sitting, as a PDF that can go to everyone who took part."""

from elicitation.language import Phrase, joined, long_day, sentences, time_of_day, tr
from elicitation.panel.delphi import Quantity
from elicitation.reports.pack.parts import Chapter, Part, filled, list_table
from elicitation.reports.pack.pdf import document_pdf
from elicitation.reports.panel import figure_words
from elicitation.reports.room.vote_words import fit_caveat, implied_caveat, verdict
from elicitation.reports.table import Column, Table, with_unit
from elicitation.study.room.minutes import Minutes, Presence, RiskMinutes
from elicitation.study.room.votes import Vote
from elicitation.study.studies import Study

_PRESENCES = {
    Presence.ROOM: Phrase("In the room, admitted by the code"),
    Presence.LINK: Phrase("By their own link"),
    Presence.SEAT: Phrase("Entered by the facilitator"),
    Presence.PAPER: Phrase("On paper, not reviewed by simulation"),
    Presence.SHEET: Phrase("By an Excel sheet, not reviewed by simulation"),
}


def _outcome(risk: RiskMinutes, study: Study) -> str:
    if (outcome := risk.votes[-1].outcome) is None:
        return tr("Fewer than three answers: not shown.")
    feedback = outcome.feedback
    medians = [
        tr(
            "{figure}: {median}.",
            figure=figure_words.full_title(quantity, study.period),
            median=figure_words.shown(quantity, quartiles.median, study.currency),
        )
        for quantity, quartiles in feedback.asked.items()
        if quantity not in feedback.implied
    ]
    return sentences(*medians, tr("Consensus is suggested.") if feedback.consensus else tr("No consensus."))


def _agreed_table(minutes: Minutes, study: Study) -> Table:
    columns = [Column(tr("Risk")), Column(tr("The panel's medians")), Column(tr("Agreed in the room"))]
    rows = [(risk.name, _outcome(risk, study), risk.agreed or None) for risk in minutes.risks]
    note = tr("Consensus shows that the experts agree, and not that they are right. No figure here is validated.")
    return Table(tr("What was agreed"), columns, rows, note=note, key="agreed")


def _spread(vote: Vote, quantity: Quantity) -> str | None:
    if not (vote.outcome and (quartiles := vote.outcome.feedback.asked.get(quantity))):
        return None
    low, median, high = (figure_words.shown(quantity, x) for x in (quartiles.lower, quartiles.median, quartiles.upper))
    return joined([median, tr("({low} to {high})", low=low, high=high)], "\n")


def _rounds_table(risk: RiskMinutes, study: Study) -> Table:
    feedbacks = [vote.outcome.feedback for vote in risk.votes if vote.outcome]
    stated = dict.fromkeys(one for feedback in feedbacks for one in feedback.asked if one not in feedback.implied)
    rows: list[tuple[object, ...]] = [
        (
            with_unit(figure_words.full_title(one, study.period), study.currency if figure_words.is_money(one) else ""),
            figure_words.shown(one, risk.usual[one]) if one in risk.usual else None,
            *(_spread(vote, one) for vote in risk.votes),
        )
        for one in stated
    ]
    rows.append((tr("Answers"), None, *(str(vote.answers) for vote in risk.votes)))
    columns = [Column(tr("Figure")), Column(tr("As first put") if risk.is_scenario else tr("History, as fitted"))]
    columns += [Column(tr("Round {number}", number=vote.round_number)) for vote in risk.votes]
    tail = tr("The large losses are applied on top of the long-run average, and can move capital far more than it.")
    note = sentences(
        tr("Medians, with the middle half in brackets. Whoever skipped a round kept their last answer."),
        fit_caveat(risk.usual, risk.observed, study.currency),
        tail if any(one.years for one in stated) else None,
        implied_caveat(risk.votes),
    )
    return Table(risk.name, columns, rows, note=note, key="risk")


def _risk_chapter(risk: RiskMinutes, study: Study) -> Chapter:
    parts: list[Part] = [_rounds_table(risk, study), verdict(risk.votes)]
    quoted: set[str] = set()
    for vote in risk.votes:
        number, arguments = vote.round_number, vote.outcome.quotes if vote.outcome else ()
        new = [text for text in arguments if text not in quoted]
        parts.append(list_table("risk", "", tr("New arguments in round {number}", number=number), new))
        said = risk.notes.get(number, "").splitlines()
        parts.append(_lines(tr("Said in the room after round {number}", number=number), said))
        quoted.update(new)
    return Chapter("risk", risk.name, filled(parts))


def _lines(header: str, lines: list[str]) -> Table:
    return Table("", [Column(header)], [(line,) for line in lines if line.strip()], key="risk")


def minutes_pdf(study: Study, minutes: Minutes) -> bytes:
    began, ended = minutes.started_at, minutes.ended_at
    until = time_of_day(ended) if ended.date() == began.date() else joined([long_day(ended), time_of_day(ended)])
    held = tr("Held on {day}, from {start} to {end} (UTC).", day=long_day(began), start=time_of_day(began), end=until)
    chair = tr("Facilitator: {name}.", name=minutes.chair) if minutes.chair else None
    who = [(name, _PRESENCES[way]) for name, way in minutes.took_part]
    people = Table(tr("Who took part"), [Column(tr("Expert")), Column(tr("How"))], who, key="people")
    left = tr("Not revealed in this sitting: {risks}.", risks=joined(minutes.left, "; ")) if minutes.left else None
    chapters = [
        Chapter("people", people.title, filled([sentences(held, chair), people])),
        Chapter("agreed", tr("What was agreed"), filled([_agreed_table(minutes, study), left])),
        *(_risk_chapter(risk, study) for risk in minutes.risks),
    ]
    return document_pdf(tr("Minutes of the sitting"), study, chapters)
