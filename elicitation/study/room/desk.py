"""What the facilitator has before them in a sitting. Unlike the screen, it has names, though on no answer."""

from dataclasses import dataclass

from elicitation.study.access.work import FACILITATOR, User, reading
from elicitation.study.delphi import closing
from elicitation.study.delphi.closing import Missing
from elicitation.study.delphi.tally import Status, Tally
from elicitation.study.room.door import Knock, knocks_of
from elicitation.study.room.minutes import Note, notes_of
from elicitation.study.room.screen import Scene, scene_of
from elicitation.study.room.sittings import agenda, room_of
from elicitation.study.storage.schema import AnswerRow, SittingRow


@dataclass(frozen=True)
class AgendaItem:
    """A risk on the agenda, with how often it has been revealed in this sitting."""

    cell_id: int
    name: str
    reveals: int
    voting: bool


@dataclass(frozen=True)
class Desk:
    """`missing` and `would_count` are of the vote on the floor: whom a reveal would cut off, and its answers."""

    sitting_id: int
    screen_key: str
    scene: Scene
    agenda: list[AgendaItem]
    knocks: list[Knock]
    shows_capital: bool
    missing: Missing | None
    would_count: int
    notes: list[Note]

    @property
    def item(self) -> AgendaItem | None:
        return self.agenda[self.scene.floor.place - 1] if self.scene.floor else None

    @property
    def next_item(self) -> AgendaItem | None:
        """The next that has not been revealed, going round."""
        place = self.scene.floor.place if self.scene.floor else 0
        return next((x for x in self.agenda[place:] + self.agenda[:place] if not x.reveals and x != self.item), None)


def get_desk(user: User, study_id: int) -> Desk | None:
    """None unless a sitting is on."""
    with reading(user, study_id, FACILITATOR) as work:
        if (room := room_of(work)) is None:
            return None
        cells, tally = agenda(work), Tally(work, AnswerRow.cell_id == (room.cell_id or 0))
        held = tally.rounds[work.row(SittingRow, room.sitting_id).first_round - 1 :]
        items = [
            AgendaItem(
                cell.id, cell.name, sum(row.is_closed_for(cell.id) for row in held), bool(tally.open_for(cell.id))
            )
            for cell in cells
        ]
        missing, would_count = None, 0
        for cell in (one for one in cells if one.id == room.cell_id):
            if round_ := tally.open_for(cell.id):
                missing = closing.missing_from(work, tally, round_, [cell])
                said = {expert_id: one.status for expert_id, one in tally.answers(round_, cell.id).items()}
                would_count = sum(
                    said.get(i) == Status.ACCEPTED
                    or (said.get(i) != Status.DECLINED and bool(tally.last_word(cell.id, i)))
                    for i, _ in closing.seats_for(work, [cell])
                )
        scene, knocks, notes = scene_of(work, room), knocks_of(work), notes_of(work, room.sitting_id)
        return Desk(
            room.sitting_id, room.screen_key, scene, items, knocks, room.shows_capital, missing, would_count, notes
        )
