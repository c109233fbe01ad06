"""Who validated which version of a result, and how a file that is made from a result says which one it holds."""

import datetime as dt
from collections.abc import Sequence

from elicitation import __version__
from elicitation.capital.analysis.result import CapitalResult
from elicitation.capital.model.cells import Model
from elicitation.capital.model.model_file import dump_model
from elicitation.language import Phrase, about, day, sentences, time_of_day, tr
from elicitation.reports.capital.interval_views import span
from elicitation.reports.panel.signature_words import way_in, way_in_full
from elicitation.reports.table import Column, Table, amount
from elicitation.study.results.management import Beside
from elicitation.study.results.versions import Result, Version

WHAT_IF = Phrase("What-if: another method than the study's. Nothing is saved.")


def sign_off(version: Version) -> str:
    return Phrase(
        "Version {number}, validated by {name} ({way}) on {day}.",
        number=version.number,
        name=version.signature.name,
        way=way_in(version.signature),
        day=day(version.validated_at),
    )


def entered_later(result: Result, kind: Beside) -> str:
    """The mark on an appetite or financials that a version was not signed with."""
    assert result.version
    number, when = result.version.number, result.later[kind].entered_at
    if kind is Beside.APPETITE:
        return Phrase(
            "This appetite was entered on {day} at {time} UTC, after version {number} was validated. "
            "It was not signed.",
            day=when,
            time=time_of_day(when),
            number=number,
        )
    return Phrase(
        "These financials were entered on {day} at {time} UTC, after version {number} was validated. "
        "They were not signed.",
        day=when,
        time=time_of_day(when),
        number=number,
    )


def interval_later(version: Version | None, shown: CapitalResult) -> str | None:
    """The same for the interval of a version that was validated before there were any."""
    if version is None or version.interval or not shown.final.interval:
        return None
    return Phrase("The interval was not signed. It is added here on {day}, after the validation.", day=dt.date.today())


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
            sentences(sign_off(one), way_in_full(one.signature)),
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
