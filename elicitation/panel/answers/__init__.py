"""The kinds of answer that an expert can give. A new kind is one file here, a line in `registry`, and its form."""

from elicitation.panel.answers.answer import Answer, Asked, LineShare
from elicitation.panel.answers.given import Given
from elicitation.panel.answers.registry import KINDS, kinds_for, leading_kind

__all__ = ["KINDS", "Answer", "Asked", "Given", "LineShare", "kinds_for", "leading_kind"]
