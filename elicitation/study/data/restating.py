"""A study's prices and exposure."""

from elicitation.errors import InputError
from elicitation.language import Message
from elicitation.losses.restating import Restatement
from elicitation.study.access.work import User, changing
from elicitation.study.assumptions import save_assumptions
from elicitation.study.audit import actions
from elicitation.study.data.cells import study_cells
from elicitation.study.data.histories import require_history
from elicitation.study.storage.schema import RoundRow


def set_restatement(user: User, study_id: int, revision: int, restatement: Restatement) -> None:
    """Restate the history at the prices of its last year, and for next year's exposure. The losses stay as recorded."""
    with changing(user, study_id, actions.HISTORY_RESTATED) as work:
        history = require_history(work)
        restatement.check(history.losses, history.window)
        before = [cell.threshold for cell in study_cells(work)]
        prices, exposure = (one and one.to_keys() for one in (restatement.prices, restatement.exposure))
        save_assumptions(work, revision, prices=prices, exposure=exposure)
        if work.rows(RoundRow) and before != [cell.threshold for cell in study_cells(work)]:
            raise InputError(
                Message(
                    "prices-change-question",
                    "These prices would move a collection threshold, and the experts have been asked about the losses "
                    "above it. Keep the prices as they are, or start a new study.",
                )
            )
