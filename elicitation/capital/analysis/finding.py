"""One question that a validator would ask of a result, and what would mend it."""

import hashlib
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, Self

from elicitation.language import Phrase, restore, store
from elicitation.losses.window import Window


class Concern(StrEnum):
    """The value is a finding's code in JSON. They stand in the order in which they are shown, the grave ones first."""

    BROKEN_HISTORY = "broken-history"
    BELOW_HISTORY = "below-history"
    CAP_BELOW_HISTORY = "cap-below-history"
    THIN_EVIDENCE = "thin-evidence"
    TINY_AMOUNTS = "tiny-amounts"
    HIDDEN_SCENARIO = "hidden-scenario"
    LAW_REJECTED = "law-rejected"
    TREND = "trend"
    BLEND_REVERSED = "blend-reversed"
    PANEL_SPLIT = "panel-split"

    @property
    def grave(self) -> bool:
        """A grave finding must be mended, or answered in writing, before the result can be validated."""
        return list(Concern).index(self) < list(Concern).index(Concern.LAW_REJECTED)

    @property
    def label(self) -> str:
        return _TITLES[self]


_TITLES = {
    Concern.BROKEN_HISTORY: Phrase("The history is broken"),
    Concern.BELOW_HISTORY: Phrase("Capital is below a year that happened"),
    Concern.CAP_BELOW_HISTORY: Phrase("A cap is below a loss that happened"),
    Concern.THIN_EVIDENCE: Phrase("Much capital rests on few losses"),
    Concern.TINY_AMOUNTS: Phrase("Tiny amounts move the capital"),
    Concern.HIDDEN_SCENARIO: Phrase("A scenario adds nothing"),
    Concern.LAW_REJECTED: Phrase("The law does not fit"),
    Concern.TREND: Phrase("The losses drift"),
    Concern.BLEND_REVERSED: Phrase("Capital moves against the panel"),
    Concern.PANEL_SPLIT: Phrase("The experts are far apart"),
}


class Remedy(StrEnum):
    """What a page's button offers. The finding's text names it too, for those who have no button."""

    TWO_PART = "two-part"
    LAWS = "laws"
    THRESHOLD = "threshold"
    MERGE = "merge"
    WINDOW = "window"
    RESTATE = "restate"
    TOGETHER = "together"
    SCENARIO = "scenario"
    LAW_CAP = "law-cap"
    ADOPTED_CAP = "adopted-cap"
    LARGEST_LOSS = "largest-loss"
    WEIGHTS = "weights"
    ROUND = "round"


@dataclass(frozen=True)
class Finding:
    """`cell` is a cell's name, or None for the whole history. `window` is one that would mend it, if any is obvious.

    `answer` is what a study's facilitator wrote, where the finding stands.
    """

    code: Concern
    cell: str | None
    text: str
    remedy: Remedy
    window: Window | None = None
    answer: str = ""

    @property
    def grave(self) -> bool:
        return self.code.grave

    @property
    def blocks(self) -> bool:
        return self.grave and not self.answer

    @property
    def mark(self) -> str:
        """What an answer is kept under. It changes with the finding's figures, so an answer never outlives them."""
        return hashlib.sha256(self.text.encode()).hexdigest()[:16]

    def to_dict(self) -> dict[str, Any]:
        plain = {"code": self.code.value, "cell": self.cell, "grave": self.grave, "text": self.text}
        return plain | ({"answer": self.answer} if self.answer else {})

    def stored(self) -> dict[str, Any]:
        """As a validated result keeps it, with a text that can be worded in any language."""
        return self.to_dict() | {"text": store(self.text), "remedy": self.remedy.value}

    @classmethod
    def restored(cls, kept: dict[str, Any]) -> Self:
        text, remedy = restore(kept["text"]), Remedy(kept["remedy"])
        return cls(Concern(kept["code"]), kept["cell"], text, remedy, answer=kept.get("answer", ""))
