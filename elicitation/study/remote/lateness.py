"""How far each expert has come, and who is late. It holds nothing of what anyone said, and checks no access itself."""

from collections import Counter
from dataclasses import dataclass
from enum import StrEnum

from elicitation.language import Message
from elicitation.study.access.people import all_people
from elicitation.study.access.work import Work
from elicitation.study.data.cells import cells_in_use
from elicitation.study.delphi.closing import missing_from, seats_for
from elicitation.study.delphi.tally import Status, Tally
from elicitation.study.remote.deadlines import deadline_of


class Headway(StrEnum):
    NOT_STARTED = "not-started"
    MIDWAY = "midway"
    DONE = "done"

    @property
    def label(self) -> str:
        return _HEADWAYS[self]


_HEADWAYS = {
    Headway.NOT_STARTED: Message("headway-not-started", "Not started"),
    Headway.MIDWAY: Message("headway-midway", "In the middle"),
    Headway.DONE: Message("headway-done", "Done"),
}


@dataclass(frozen=True)
class Pace:
    """Of the risks that an expert is `asked` about now, `left` have no answer yet. To pass on one is an answer."""

    headway: Headway
    asked: int
    left: int
    late: bool


def paces(work: Work) -> dict[int, Pace]:
    """By expert, for those who have a risk that is open."""
    tally, cells = Tally(work), cells_in_use(work)
    asked, left = Counter[int](), Counter[int]()
    begun, late = set[str](), set[int]()
    for round_ in (row for row in tally.rounds if not row.closed_at):
        ours, deadline = [cell for cell in cells if round_.is_open_for(cell.id)], deadline_of(work, round_)
        missing = missing_from(work, tally, round_, ours)
        begun |= {*missing.part_way, *missing.in_mid_answer}
        for expert_id, cell in seats_for(work, ours):
            answer = tally.answers(round_, cell.id).get(expert_id)
            asked[expert_id] += 1
            if not (answer and answer.status in (Status.ACCEPTED, Status.DECLINED)):
                left[expert_id] += 1
                if deadline and deadline.passed:
                    late.add(expert_id)
    people = all_people(work)

    def headway(expert_id: int) -> Headway:
        if not left[expert_id]:
            return Headway.DONE
        return Headway.MIDWAY if people[expert_id].name in begun else Headway.NOT_STARTED

    return {i: Pace(headway(i), asked[i], left[i], i in late) for i in asked}
