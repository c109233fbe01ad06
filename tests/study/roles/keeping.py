from elicitation.study import archive, deletion, renaming
from elicitation.study.data import merging
from elicitation.study.results import comparison
from elicitation.taxonomy import CellKey
from tests.study.roles import E, F, V


def services(w):
    return {
        archive.archive_study: ({F}, ()),
        archive.bring_back: ({F}, ()),
        deletion.delete_study: ({F}, ("Not its name",)),
        renaming.rename_risk: ({F}, (w.cells[0], CellKey("Not its name"), CellKey("New"))),
        merging.answered_risks: ({F, E}, ()),
        merging.can_undo: ({F, E}, ()),
        comparison.compare_versions: ({F, E, V}, (1, 2)),
    }
