from elicitation.study import archive, deletion
from tests.study.roles import F


def services(w):
    return {
        archive.archive_study: ({F}, ()),
        archive.bring_back: ({F}, ()),
        deletion.delete_study: ({F}, ("Not its name",)),
    }
