from elicitation.study.room import desk, door, minutes, sittings
from tests.study.roles import E, F, X


def services(w):
    cell = w.cells[0]
    return {
        sittings.start_sitting: ({F}, ()),
        sittings.get_whereabouts: ({F, X}, ()),
        sittings.put_risk: ({F}, (cell,)),
        sittings.set_timer: ({F}, (60,)),
        sittings.show_capital: ({F}, (True,)),
        sittings.replace_keys: ({F}, ()),
        sittings.reveal: ({F}, (cell, 0)),
        sittings.vote_again: ({F}, (cell, 0)),
        door.admit: ({F}, ([],)),
        door.turn_away: ({F}, (0,)),
        desk.get_desk: ({F}, ()),
        minutes.take_note: ({F}, (0, minutes.Note(cell, 1, "Said", 0))),
        minutes.get_notes: ({F, E}, (0,)),
        sittings.end_sitting: ({F}, ()),
        sittings.list_sittings: ({F, E}, ()),
        minutes.get_minutes: ({F, E}, ()),
    }
