"""The ways in which one model is looked at. A result holds the capital of each."""

from enum import StrEnum

from elicitation.capital.model.blend import blend
from elicitation.capital.model.cells import Cell, Model
from elicitation.language import Phrase


class View(StrEnum):
    """In the order in which they build on one another. The value is the view's key in JSON."""

    HISTORICAL = "historical"
    BLENDED = "blended"

    @property
    def label(self) -> str:
        return _LABELS[self]

    @property
    def takes_judgement(self) -> bool:
        return self is not View.HISTORICAL

    def of(self, cell: Cell) -> Cell:
        """The cell with the laws that it has in this view."""
        return blend(cell) if self.takes_judgement else cell.under_ceiling()


_LABELS = {View.HISTORICAL: Phrase("Historical"), View.BLENDED: Phrase("Blended")}


def views_of(model: Model) -> list[View]:
    """Those that differ from the one before: without any judgement, the blend is history."""
    return [view for view in View if model.has_judgement or not view.takes_judgement]
