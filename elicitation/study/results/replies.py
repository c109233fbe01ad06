"""The facilitator's written answers to findings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from elicitation.capital.analysis.finding import Finding
from elicitation.capital.analysis.result import CapitalResult
from elicitation.study.access.work import Work

_KIND = "replies"


class WrittenAnswer(NamedTuple):
    mark: str
    code: str
    cell: str | None
    text: str


@dataclass(frozen=True)
class Replies:
    """An answer counts for the finding as it then read. Once the figures in it change, it must be given again."""

    given: tuple[WrittenAnswer, ...]

    def apply(self, result: CapitalResult) -> CapitalResult:
        texts = {reply.mark: reply.text for reply in self.given}
        return replace(result, findings=tuple(replace(one, answer=texts.get(one.mark, "")) for one in result.findings))

    def last_words(self, finding: Finding) -> str:
        """What was last answered on the same point, perhaps for other figures."""
        same = [reply.text for reply in self.given if (reply.code, reply.cell) == (finding.code, finding.cell)]
        return finding.answer or (same[-1] if same else "")


def replies_of(work: Work) -> Replies:
    section = work.section(_KIND)
    return Replies(tuple(WrittenAnswer(**one) for one in section.body["given"]) if section else ())


def save_reply(work: Work, finding: Finding, text: str) -> None:
    """A cell has one finding of a kind, so its earlier answer goes. The whole history can have several."""
    point = (finding.code, finding.cell)
    kept = [
        reply
        for reply in replies_of(work).given
        if reply.mark != finding.mark and not (finding.cell and finding.grave and (reply.code, reply.cell) == point)
    ]
    kept += [WrittenAnswer(finding.mark, finding.code.value, finding.cell and str(finding.cell), text)] if text else []
    _save(work, kept)


def carry_replies(work: Work, before: Sequence[Finding], after: Sequence[Finding], names: Mapping[str, str]) -> None:
    """Keep each answer with its finding, whose text has changed only because risks have these new `names`."""
    marks, left = {}, list(after)
    for old in before:
        point = (old.code, old.cell and names.get(old.cell, old.cell))
        if new := next((one for one in left if (one.code, one.cell) == point), None):
            marks[old.mark] = new.mark
            left.remove(new)
    _save(
        work,
        [
            reply._replace(
                mark=marks.get(reply.mark, reply.mark), cell=reply.cell and names.get(reply.cell, reply.cell)
            )
            for reply in replies_of(work).given
        ],
    )


def _save(work: Work, replies: Sequence[WrittenAnswer]) -> None:
    section = work.section(_KIND)
    work.save_section(_KIND, {"given": [reply._asdict() for reply in replies]}, section.revision if section else 0)
