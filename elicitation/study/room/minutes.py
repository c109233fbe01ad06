"""A sitting's minutes: the facilitator's notes, who took part, and each risk's rounds. No answer has a name on it."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from elicitation.errors import InputError
from elicitation.language import Message, Phrase
from elicitation.panel.delphi import Quantity
from elicitation.study.access.identities import Names
from elicitation.study.access.veil import UNVEILED, veiled
from elicitation.study.access.work import User, Work, changing, clean_text, reading, revise
from elicitation.study.audit import actions
from elicitation.study.data.cells import study_cells
from elicitation.study.data.histories import current_history
from elicitation.study.delphi.asking import past_of
from elicitation.study.delphi.tally import Medium, Status, Tally
from elicitation.study.room.votes import Vote, usual_figures, vote_in
from elicitation.study.storage.schema import (
    AnswerRow,
    AttendanceRow,
    AuditRow,
    CellRow,
    MinuteRow,
    RoundRow,
    SittingRow,
)


class Presence(StrEnum):
    """How an expert took part. Where several hold, the first counts."""

    ROOM = "room"
    LINK = "link"
    SEAT = "seat"
    PAPER = "paper"
    SHEET = "sheet"


@dataclass(frozen=True)
class Note:
    """What was said of a risk after a round or, with no round, what was agreed."""

    cell_id: int
    round_number: int | None
    text: str
    revision: int


@dataclass(frozen=True)
class RiskMinutes:
    """`notes` are by the round that they follow. `usual` are history's figures, or a scenario's as first put."""

    cell_id: int
    name: str
    is_scenario: bool
    usual: Mapping[Quantity, float]
    observed: float | None
    votes: list[Vote]
    notes: Mapping[int, str]
    agreed: str


@dataclass(frozen=True)
class Minutes:
    """`left` are the risks that were not revealed. `chair` is empty for the holder of a start-up link."""

    started_at: dt.datetime
    ended_at: dt.datetime
    chair: str = field(metadata=UNVEILED)
    took_part: list[tuple[str, Presence]] = field(metadata=UNVEILED)
    risks: list[RiskMinutes]
    left: list[str]


def notes_of(work: Work, sitting_id: int) -> list[Note]:
    rows = work.rows(MinuteRow, MinuteRow.sitting_id == sitting_id)
    return [Note(row.cell_id, row.round_number, row.text, row.revision) for row in rows]


def get_notes(user: User, study_id: int, sitting_id: int) -> list[Note]:
    """As they were written."""
    with reading(user, study_id) as work:
        return notes_of(work, sitting_id)


def take_note(user: User, study_id: int, sitting_id: int, note: Note) -> None:
    """`note` has the revision that its author saw, or 0. If another device has written since, both texts are kept."""
    with changing(user, study_id, actions.MINUTE_TAKEN) as work:
        text = clean_text(note.text, Phrase("The note"))
        about = {"sitting_id": work.row(SittingRow, sitting_id).id, "cell_id": work.row(CellRow, note.cell_id).id}
        rows = work.rows(MinuteRow, MinuteRow.sitting_id == sitting_id, MinuteRow.cell_id == note.cell_id)
        if row := next((one for one in rows if one.round_number == note.round_number), None):
            if row.revision != note.revision and row.text not in text:
                text = row.text if text in row.text else f"{row.text}\n{text}"
            revise(row, row.revision, text=text)
        elif text:
            work.session.add(MinuteRow(study_id=study_id, round_number=note.round_number, text=text, **about))


def _presence(answer: AnswerRow) -> Presence:
    if answer.medium:
        return Presence.PAPER if answer.medium == Medium.PAPER else Presence.SHEET
    return Presence.SEAT if answer.in_room else Presence.LINK


def _took_part(work: Work, sitting: SittingRow, answers: list[AnswerRow]) -> dict[int, Presence]:
    ways = [(one.expert_id, _presence(one)) for one in answers]
    admitted = work.rows(AttendanceRow, AttendanceRow.sitting_id == sitting.id)
    ways += [(one.participant_id, Presence.ROOM) for one in admitted]
    return dict(sorted(ways, key=lambda way: -list(Presence).index(way[1])))


def get_minutes(user: User, study_id: int, sitting_id: int | None = None) -> Minutes:
    """Of a sitting that has ended, by default the last. They are for the panel too, so names in texts are hidden."""
    with reading(user, study_id) as work:
        all_sittings = work.rows(SittingRow)
        sitting = next((one for one in reversed(all_sittings) if one.ended_at and sitting_id in (None, one.id)), None)
        if sitting is None or sitting.ended_at is None:
            raise InputError(Message("no-minutes", "No sitting has ended yet. Hold one, and end it, on the Room page."))
        tally, notes, names = Tally(work), notes_of(work, sitting.id), Names(work)
        held = tally.rounds[sitting.first_round - 1 : sitting.last_round or 0]
        history = current_history(work)
        risks, left, answers = [], [], []
        for cell in study_cells(work):
            voted: list[RoundRow] = [row for row in held if cell.id in (row.closed_cells or ())]
            if not voted:
                left += [cell.name] if cell.model else []
                continue
            # A vote that was still open at the end was closed then, and counts.
            voted += [row for row in held[len(voted) :] if cell.id in (row.asked_cells or ())]
            written = {one.round_number: one.text for one in notes if one.cell_id == cell.id}
            said = {number: text for number, text in written.items() if number}
            usual = usual_figures(cell, voted[-1]) if cell.model else {}
            observed = past.fit.observed_annual_loss if (past := past_of(cell, history)) else None
            votes = [vote_in(tally, row, cell.id) for row in voted]
            risks.append(
                RiskMinutes(
                    cell.id,
                    cell.name,
                    bool(cell.scenario),
                    usual,
                    observed,
                    votes,
                    said,
                    written.get(None, ""),
                )
            )
            answers += [one for row in voted for one in tally.answers(row, cell.id).values()]
        own = [one for one in answers if one.status in (Status.ACCEPTED, Status.DECLINED) and not one.carried_over]
        took_part = sorted((names.today(i), way) for i, way in _took_part(work, sitting, own).items())
        starts = work.rows(AuditRow, AuditRow.action.in_(actions.forms(actions.SITTING_STARTED)))
        chair = starts[all_sittings.index(sitting)].actor_id
        minutes = Minutes(
            sitting.started_at, sitting.ended_at, names.today(chair) if chair else "", took_part, risks, left
        )
        return veiled(work, minutes)
