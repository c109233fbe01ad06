"""The kinds of answer, by the name under which a study stores them."""

from collections.abc import Iterable

from elicitation.panel.answers.answer import Answer, Asked
from elicitation.panel.answers.figures import Figures
from elicitation.panel.answers.given import Given
from elicitation.panel.answers.ranges import Ranges
from elicitation.panel.answers.scenario import ScenarioAnswer
from elicitation.panel.answers.top_down import TopDown

# Of the kinds that suit a question, the first is asked for, and the expert may switch to a later one.
_IN_ORDER: list[type[Answer]] = [ScenarioAnswer, TopDown, Figures, Ranges]
KINDS = {kind.kind: kind for kind in _IN_ORDER}


def kinds_for(asked: Asked) -> list[type[Answer]]:
    """The kinds in which a question can be answered, the usual one first."""
    return [kind for kind in KINDS.values() if kind.suits(asked)]


def leading_kind(panel: Iterable[Given]) -> type[Answer]:
    """The kind that summarises a panel whose answers may be of several kinds."""
    given = {one.answer.kind for one in panel}
    return next(kind for name, kind in KINDS.items() if name in given)
