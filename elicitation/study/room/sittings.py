"""A sitting, from the facilitator's side: start it, put a risk, reveal, vote again, and end it.

The first vote on every risk is one ordinary round, and the second vote the next. A reveal closes a round for one risk.
"""

import datetime as dt
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from sqlalchemy import delete, select, update

from elicitation.errors import InputError
from elicitation.language import Message
from elicitation.study.access.work import ANSWERING, FACILITATOR, User, Work, changing, reading, scribbling
from elicitation.study.audit import actions
from elicitation.study.data.cells import StudyCell, cells_in_use
from elicitation.study.delphi import boards, closing, rounds
from elicitation.study.delphi.tally import Tally
from elicitation.study.storage.schema import AnswerRow, KnockRow, LinkRow, RoomRow, RoundRow, SittingRow, now

NO_SITTING = Message("no-sitting", "No sitting is on. Start one on the Room page.")
# No two of these look alike, so a code can be typed from the screen.
_CODE_SIGNS, _CODE_LENGTH = "ACDEFHJKLMNPRTUVWXY3479", 9
_LONGEST_TIMER = 3_600


@dataclass(frozen=True)
class Whereabouts:
    """Where the room is, for a phone to follow. `beat` changes with each move that a phone must follow."""

    beat: str
    cell_id: int | None


def room_of(work: Work) -> RoomRow | None:
    return next(iter(work.rows(RoomRow)), None)


def require_room(work: Work) -> RoomRow:
    if (room := room_of(work)) is None:
        raise InputError(NO_SITTING)
    return room


def agenda(work: Work) -> list[StudyCell]:
    """The risks that somebody is asked about."""
    cells = cells_in_use(work)
    asked = {cell.id for _, cell in closing.seats_for(work, cells)}
    return [cell for cell in cells if cell.id in asked]


def _on_agenda(work: Work, cell_id: int) -> StudyCell:
    if (cell := next((one for one in agenda(work) if one.id == cell_id), None)) is None:
        raise InputError(Message("risk-not-asked", "No expert is asked about this risk any more. Reload the page."))
    return cell


def get_whereabouts(user: User, study_id: int) -> Whereabouts | None:
    """None unless a sitting is on. Cheap enough to ask ten times a second."""
    with reading(user, study_id, ANSWERING) as work:
        room = room_of(work)
        return Whereabouts(f"{room.sitting_id}-{room.moves}", room.cell_id) if room else None


def _new_keys(room: RoomRow) -> None:
    room.screen_key = secrets.token_hex(20)
    room.code = "".join(secrets.choice(_CODE_SIGNS) for _ in range(_CODE_LENGTH))


def start_sitting(user: User, study_id: int) -> None:
    """It takes up the open round or, with none, opens the next one as the last was asked."""
    with user.database.writing():
        with reading(user, study_id, FACILITATOR) as work:
            if room_of(work):
                return
            held = [boards.round_of(row) for row in work.rows(RoundRow)]
        number = len(held)
        if not held or held[-1].closed_at:
            number += 1
            rounds.open_round(user, study_id, number, activity=held[-1].activity if held else None)
        with changing(user, study_id, actions.SITTING_STARTED) as work:
            sitting = SittingRow(study_id=study_id, first_round=number)
            work.session.add(sitting)
            work.session.flush()
            room = RoomRow(study_id=study_id, sitting_id=sitting.id)
            _new_keys(room)
            work.session.add(room)


@contextmanager
def _steering(user: User, study_id: int) -> Iterator[tuple[Work, RoomRow]]:
    """What the screen shows is no part of the record."""
    with scribbling(user, study_id, FACILITATOR) as work:
        yield work, require_room(work)


def _move(room: RoomRow, cell_id: int | None) -> None:
    room.cell_id, room.timer_ends, room.shows_capital, room.moves = cell_id, None, False, room.moves + 1


def put_risk(user: User, study_id: int, cell_id: int | None) -> None:
    """Put a risk on the screen and the phones or, with none, the code for joining."""
    with _steering(user, study_id) as (work, room):
        if cell_id != room.cell_id:
            _move(room, cell_id and _on_agenda(work, cell_id).id)


def set_timer(user: User, study_id: int, seconds: float | None) -> None:
    """It only counts down on the screen. Nothing closes when it ends."""
    with _steering(user, study_id) as (_, room):
        if seconds is not None and not 0 < seconds <= _LONGEST_TIMER:
            raise InputError(Message("timer-out-of-range", "A timer runs for up to an hour. Choose a shorter one."))
        room.timer_ends = None if seconds is None else now() + dt.timedelta(seconds=seconds)


def show_capital(user: User, study_id: int, shown: bool) -> None:
    with _steering(user, study_id) as (_, room):
        room.shows_capital = shown


def replace_keys(user: User, study_id: int) -> None:
    """For a code or a screen's link that has left the room. Those who are admitted stay."""
    with _steering(user, study_id) as (_, room):
        _new_keys(room)


def reveal(user: User, study_id: int, cell_id: int, number: int) -> None:
    """Close round `number` for this risk, and show it. Whoever skipped keeps their last answer, as in any round."""
    with changing(user, study_id, actions.VOTE_REVEALED) as work:
        room, cell, tally = require_room(work), _on_agenda(work, cell_id), Tally(work, AnswerRow.cell_id == cell_id)
        if (round_ := tally.open_for(cell_id)) and round_.number == number:
            closing.settle(work, tally, round_, [cell])
            round_.closed_cells, round_.seen_at = [*(round_.closed_cells or ()), cell_id], round_.seen_at or now()
            _move(room, cell_id)


def vote_again(user: User, study_id: int, cell_id: int, number: int) -> None:
    """Open round `number` for a risk that has been revealed in the one before. It asks what that one asked."""
    with changing(user, study_id, actions.VOTE_OPENED) as work:
        room, tally = require_room(work), Tally(work, AnswerRow.cell_id == _on_agenda(work, cell_id).id)
        last = tally.latest(cell_id)
        if tally.open_for(cell_id) or number != last.number + 1:
            return
        if number > len(tally.rounds):
            asked = {"top_down": last.top_down, "return_periods": last.return_periods or [], "asked_cells": [cell_id]}
            work.session.add(RoundRow(study_id=study_id, number=number, show_history=True, **asked))
        else:
            round_ = tally.rounds[number - 1]
            round_.asked_cells = [*(round_.asked_cells or ()), cell_id]
        _move(room, cell_id)


def end_sitting(user: User, study_id: int) -> None:
    """Its code, its screen and its phones' links end with it. So do its rounds, unless nothing was revealed."""
    with changing(user, study_id, actions.SITTING_ENDED) as work:
        if (room := room_of(work)) is None:
            return
        sitting, cells = work.row(SittingRow, room.sitting_id), cells_in_use(work)
        held = work.rows(RoundRow, RoundRow.number >= sitting.first_round)
        for round_ in held if held[0].closed_cells else ():
            closing.settle(work, Tally(work), round_, [cell for cell in cells if not round_.is_closed_for(cell.id)])
            round_.closed_at, round_.seen_at, sitting.last_round = now(), round_.seen_at or now(), round_.number
        sitting.ended_at = now()
        work.session.execute(delete(KnockRow).where(KnockRow.sitting_id == sitting.id))
        work.session.execute(update(LinkRow).where(LinkRow.sitting_id == sitting.id).values(expires_at=now()))
        work.session.delete(room)


def list_sittings(user: User, study_id: int) -> dict[int, dt.datetime]:
    """When each sitting that has ended began, the newest first."""
    with reading(user, study_id) as work:
        ended = select(SittingRow).where(SittingRow.study_id == study_id, SittingRow.ended_at.is_not(None))
        return {row.id: row.started_at for row in work.session.scalars(ended.order_by(SittingRow.id.desc()))}
