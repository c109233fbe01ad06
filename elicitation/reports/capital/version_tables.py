"""Who validated which version of a result, and how a file that is made from a result says which one it holds."""

from collections.abc import Sequence

from elicitation import __version__
from elicitation.capital.model.cells import Model
from elicitation.capital.model.model_file import dump_model
from elicitation.language import Phrase, about, day, sentences, tr
from elicitation.reports.capital.interval_views import span
from elicitation.reports.table import Column, Table, amount
from elicitation.study.results.versions import Result, Version

WHAT_IF = Phrase("What-if: another method than the study's. Nothing is saved.")


def sign_off(version: Version) -> str:
    number, name, when = version.number, version.validated_by, day(version.validated_at)
    if version.in_room:
        return Phrase(
            "Version {number}, validated by {name} (entered by the facilitator) on {day}.",
            number=number,
            name=name,
            day=when,
        )
    return Phrase("Version {number}, validated by {name} on {day}.", number=number, name=name, day=when)


def standing(result: Result) -> str:
    """Whether a result is a draft or was validated, and whether it still stands."""
    if result.version is None:
        return Phrase("Draft: not validated, and it may still change.")
    reopened = Phrase("The study has been reopened since.") if result.version.reopened_at else None
    return sentences(sign_off(result.version), reopened)


def computed_by(version: Version | None) -> str:
    """The software behind a validated version, or behind today's draft. Release 0.1.0 recorded no libraries."""
    if version and version.libraries:
        return Phrase(
            "Elicitation {release} (NumPy {numpy}, SciPy {scipy})",
            release=version.release,
            numpy=version.libraries.get("numpy", "?"),
            scipy=version.libraries.get("scipy", "?"),
        )
    return Phrase("Elicitation {release}", release=version.release if version else __version__)


def file_stem(study: str, version: Version | None, what_if: bool = False) -> str:
    """The name of a download, without its ending."""
    if what_if:
        return tr("{study} what-if", study=study)
    return tr("{study} v{number}", study=study, number=version.number) if version else tr("{study} draft", study=study)


def labelled_model_file(model: Model, version: Version | None) -> str:
    """The model file, under a comment that says whether it was validated."""
    if version:
        note = tr("This is version {number}, validated.", number=version.number)
    else:
        note = tr("This is a draft, not validated.")
    return f"# {note}\n{dump_model(model)}"


def versions_table(versions: Sequence[Version], currency: str) -> Table:
    rows = [
        (
            sign_off(one),
            one.var,
            one.interval and span(one.interval, currency),
            one.comment,
            about(day(one.reopened_at), one.reopen_reason) if one.reopened_at else None,
        )
        for one in versions
    ]
    columns = [
        Column(Phrase("Version")),
        amount(Phrase("Capital"), currency),
        Column(Phrase("90% interval")),
        Column(Phrase("Comment")),
        Column(Phrase("Reopened")),
    ]
    return Table(Phrase("Versions"), columns, rows)
