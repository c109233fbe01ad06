"""What the room screen is given. Its key opens nothing else, and every text has passed a veil over all names."""

import datetime as dt
import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field

from sqlalchemy import select
from sqlalchemy.orm import Session

from elicitation.errors import AccessDenied, InputError
from elicitation.language import Message
from elicitation.panel.delphi import Quantity
from elicitation.panel.scenario import Scenario
from elicitation.study.access.veil import UNVEILED, Veil
from elicitation.study.access.work import Role, Work
from elicitation.study.data.cells import StudyCell
from elicitation.study.data.histories import current_history
from elicitation.study.delphi import closing
from elicitation.study.delphi.asking import PastYear, past_of
from elicitation.study.delphi.briefing import Situation, situations_of
from elicitation.study.delphi.tally import Status, Tally
from elicitation.study.room.sittings import agenda
from elicitation.study.room.votes import CapitalMove, Vote, capital_move, usual_figures, vote_in
from elicitation.study.storage.database import Database
from elicitation.study.storage.schema import AnswerRow, AttendanceRow, CellRow, RoomRow, StudyRow, now
from elicitation.units import Period

SCREEN_CLOSED = Message("screen-closed", "The sitting is over, or this screen's link has been replaced.")


@dataclass(frozen=True)
class RiskOnFloor:
    """The risk that the room has before it. `votes` are its last two closed rounds, and are empty during a vote.

    `usual` are history's figures or, if it is `told` as a scenario, those. A round that hides history has no `years`,
    `usual`, `observed` or `told` until its reveal. `capital` is there on request, or the reason why there is none.
    """

    name: str
    place: int
    situations: tuple[Situation, ...]
    threshold: float
    years: list[PastYear]
    usual: Mapping[Quantity, float]
    observed: float | None
    told: Scenario | None
    round_number: int
    voting: bool
    asked: int
    answered: int
    votes: list[Vote]
    capital: CapitalMove | str | None


@dataclass(frozen=True)
class Scene:
    """With no `floor`, the room is still gathering."""

    study: str
    currency: str
    period: Period
    code: str = field(metadata=UNVEILED)
    joined: int
    risks: int
    timer_ends: dt.datetime | None
    floor: RiskOnFloor | None

    @property
    def seconds_left(self) -> float | None:
        return None if self.timer_ends is None else (self.timer_ends - now()).total_seconds()


def _by_key(session: Session, key: str) -> tuple[Work, RoomRow]:
    room = session.scalar(select(RoomRow).where(RoomRow.screen_key == key)) if key.isalnum() else None
    if room is None:
        raise AccessDenied(SCREEN_CLOSED)
    return Work(session, session.get_one(StudyRow, room.study_id), Role.VIEWER, None), room


def scene_stamp(database: Database, key: str) -> str:
    """It changes whenever the scene may have, and costs far less."""
    with database.reading() as session:
        work, room = _by_key(session, key)
        state = (work.study.chain_head, room.moves, room.timer_ends, room.shows_capital)
        return hashlib.sha256(repr(state).encode()).hexdigest()[:16]


def get_scene(database: Database, key: str) -> Scene:
    with database.reading() as session:
        work, room = _by_key(session, key)
        return Veil(work, everyone=True).over(scene_of(work, room, room.shows_capital))


def scene_of(work: Work, room: RoomRow, with_capital: bool = False) -> Scene:
    """Not yet veiled."""
    cells, study = agenda(work), work.study
    place = next((place for place, cell in enumerate(cells) if cell.id == room.cell_id), None)
    floor = None if place is None else _floor(work, cells[place], place + 1, with_capital)
    joined = len(work.rows(AttendanceRow, AttendanceRow.sitting_id == room.sitting_id))
    return Scene(study.name, study.currency, work.period, room.code, joined, len(cells), room.timer_ends, floor)


def _floor(work: Work, cell: StudyCell, place: int, with_capital: bool) -> RiskOnFloor:
    tally, history = Tally(work, AnswerRow.cell_id == cell.id), current_history(work)
    round_, voting = tally.latest(cell.id), tally.open_for(cell.id) is not None
    answers = [tally.answers(round_, cell.id).get(expert_id) for expert_id, _ in closing.seats_for(work, [cell])]
    votes = [] if voting else [vote_in(tally, row, cell.id) for row in tally.standing(cell.id)[-2:]]
    shown, capital = round_.show_history or not voting, None
    if with_capital and votes and votes[-1].outcome:
        capital = _capital_or_reason(work, tally, cell, votes)
    past = past_of(cell, history) if shown else None
    return RiskOnFloor(
        name=cell.name,
        place=place,
        situations=situations_of(work.row(CellRow, cell.id)),
        threshold=cell.threshold,
        years=past.years if past else [],
        usual=usual_figures(cell, round_) if shown else {},
        observed=past.fit.observed_annual_loss if past else None,
        told=cell.scenario if shown else None,
        round_number=round_.number,
        voting=voting,
        asked=len(answers),
        answered=sum(one is not None and one.status in (Status.ACCEPTED, Status.DECLINED) for one in answers),
        votes=votes,
        capital=capital,
    )


def _capital_or_reason(work: Work, tally: Tally, cell: StudyCell, votes: list[Vote]) -> CapitalMove | str:
    try:
        return capital_move(work, tally, cell, votes)
    except InputError as error:
        return error.message
