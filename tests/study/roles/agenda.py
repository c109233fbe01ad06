from elicitation.study import agenda
from elicitation.study.access import panel_grid
from elicitation.study.results import sending_back
from tests.study.roles import E, F


def services(w):
    return {
        agenda.get_agenda: ({F, E}, ()),
        panel_grid.save_grid: ({F}, ([],)),
        sending_back.get_exchange: ({F, E}, ()),
        sending_back.send_back: ({E}, ("",)),
        sending_back.hand_in_again: ({F}, (0,)),
    }
