"""One thing that a careful reader would notice about a loss history."""

from dataclasses import dataclass

from elicitation.language import Message
from elicitation.losses.window import Window


@dataclass(frozen=True)
class QualityFinding:
    """`during` places it on the chart of losses by month; `amount` on the chart of their sizes."""

    kind: Message
    text: Message
    during: Window | None = None
    amount: float | None = None

    @property
    def headed(self) -> Message:
        """The text with its kind in front."""
        return Message("quality-finding", "{kind}. {text}", kind=self.kind, text=self.text)
