"""Whom closing a round would cut off, in words."""

from elicitation.language import joined, tr
from elicitation.study.delphi.closing import Missing


def missing_sentences(missing: Missing) -> str:
    """A line for each group."""
    lines = [
        missing.in_mid_answer and tr("In mid-answer: {names}.", names=joined(missing.in_mid_answer, "; ")),
        missing.part_way and tr("Some risks left: {names}.", names=joined(missing.part_way, "; ")),
        missing.not_started and tr("Not started: {names}.", names=joined(missing.not_started, "; ")),
    ]
    return joined([line for line in lines if isinstance(line, str)], "\n") or tr("Everyone has finished.")
