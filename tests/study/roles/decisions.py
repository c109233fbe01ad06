from elicitation.capital.model.decisions import WhatIf
from elicitation.study.results import board, decisions, dossier
from tests.study.roles import E, F


def services(w):
    return {
        decisions.get_decisions: ({F, E}, ()),
        decisions.save_what_if: ({F}, (0, WhatIf(name="Checks", cells=["No such risk"]))),
        decisions.remove_what_if: ({F}, (0, "Checks")),
        decisions.set_cover: ({F}, (0, "No such risk", None)),
        decisions.set_terms: ({F}, (0, 0.1, None)),
        board.get_board_form: ({F, E}, ()),
        board.save_board_words: ({F}, (0, "", "abcd")),
        dossier.get_year_bridge: ({F, E}, ()),
    }
