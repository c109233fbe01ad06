"""The files that a study hands out. The Presentation page and `elicitation report` both make them here."""

from contextlib import nullcontext
from dataclasses import replace
from enum import Enum
from pathlib import Path

from elicitation.capital.analysis.interval import compute_intervals
from elicitation.errors import naming
from elicitation.language import Message, Phrase
from elicitation.losses.reader import read_file
from elicitation.reports.capital.version_tables import file_stem
from elicitation.reports.pack import chapters, deck, pdf
from elicitation.reports.pack.templates import checked_template
from elicitation.reports.room.minutes_pdf import minutes_pdf
from elicitation.study.access.work import OVERSEERS, User
from elicitation.study.delphi.briefing import get_briefing
from elicitation.study.results.dossier import Showing, get_dossier, get_showing
from elicitation.study.room.minutes import get_minutes
from elicitation.study.studies import Study, get_study


class PackKind(Enum):
    DECK = ".pptx", Phrase("PowerPoint")
    WORKBOOK = ".xlsx", Phrase("Excel")
    REPORT = ".pdf", Phrase("Validator's report (PDF)")
    BRIEFING = ".pdf", Phrase("Briefing for the experts")
    MINUTES = ".pdf", Phrase("Minutes of the sitting")

    def __init__(self, ending: str, label: str) -> None:
        self.ending, self.label = ending, label


_OF_THE_RESULT = (PackKind.DECK, PackKind.WORKBOOK, PackKind.REPORT)


def kind_for(path: Path, templated: bool = False, briefing: bool = False) -> PackKind | None:
    """What a file of this name should hold. None if its ending is unknown, or does not suit what else is asked for."""
    kinds = (PackKind.BRIEFING,) if briefing else _OF_THE_RESULT
    kind = next((kind for kind in kinds if kind.ending == path.suffix.lower()), None)
    return None if templated and kind is not PackKind.DECK else kind


def kinds_offered(user: User) -> list[PackKind]:
    """The files of a result that this user may have. The validator's report says more than a viewer may see."""
    return [kind for kind in _OF_THE_RESULT if kind is not PackKind.REPORT or user.role in OVERSEERS]


def pack_name(showing: Showing, kind: PackKind) -> str:
    """A name for the file that says which version it holds, in the reader's language."""
    return file_stem(showing.study.name, showing.result.version) + kind.ending


def pack_warnings(study: Study, kind: PackKind, version: int | None = None) -> list[str]:
    if study.frozen or version or kind not in _OF_THE_RESULT:
        return []
    return [Message("pack-is-draft", "The study is not validated, so this is marked as a draft.")]


def _with_intervals(showing: Showing) -> Showing:
    """A file cannot be filled in later, so it waits for them."""
    capital = showing.result.capital
    return (
        showing
        if capital.final.interval
        else showing.with_capital(capital.with_intervals(compute_intervals(capital.model)))
    )


def make_pack(
    user: User,
    study_id: int,
    kind: PackKind,
    template: bytes | Path | None = None,
    *,
    shown: Showing | None = None,
    from_file: bool = False,
    version: int | None = None,
) -> bytes:
    """One of a study's files, with as much in it as this user may see.

    `template` is the firm's own deck: its path, or what `checked_template` gave. `shown` is the result that the user
    has before them, which need not be read again. `from_file` is as `opened_study` gives it.
    `version` asks for that validated version, and not the latest.
    """
    if kind is PackKind.BRIEFING:
        return pdf.briefing_pdf(get_study(user, study_id), get_briefing(user, study_id))
    if kind is PackKind.MINUTES:
        return minutes_pdf(get_study(user, study_id), get_minutes(user, study_id))
    if shown and shown.result.version:
        version = shown.result.version.number
    if kind is PackKind.REPORT or (kind is PackKind.WORKBOOK and user.role in OVERSEERS):
        dossier = get_dossier(user, study_id, from_file, version)
        dossier = replace(dossier, showing=_with_intervals(dossier.showing))
        return pdf.report_pdf(dossier) if kind is PackKind.REPORT else chapters.workbook(dossier)
    showing = _with_intervals(shown or get_showing(user, study_id, version))
    if kind is PackKind.WORKBOOK:
        return chapters.workbook(showing)
    with naming(str(template)) if isinstance(template, Path) else nullcontext():
        return deck.deck(showing, checked_template(read_file(template)) if isinstance(template, Path) else template)
