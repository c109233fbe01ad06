from elicitation.study.delphi import blanks, entered, paper, returned
from elicitation.study.delphi.entered import Consent
from elicitation.study.delphi.tally import Medium
from tests.study.roles import F


def services(w):
    return {
        entered.preview: ({F}, ([], Consent())),
        entered.enter: ({F}, ([], Medium.PAPER, Consent())),
        blanks.hand_out: ({F}, ()),
        returned.take_sheets: ({F}, ([], Consent())),
        paper.get_grid: ({F}, ()),
        paper.keep_typed: ({F}, ({},)),
    }
