"""`elicitation report`, `export` and `import`."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from elicitation.cli.output import AsJson, print_json, print_report, progress
from elicitation.cli.studies import DatabaseOption, StudyName, open_study
from elicitation.errors import InputError, naming

if TYPE_CHECKING:
    from elicitation.study.access.work import User

Output = Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="Where to write it.")]
_ENDINGS = (".pptx", ".xlsx", ".pdf")


def _write(path: Path, content: bytes, as_json: bool, warnings: list[str]) -> None:
    """An earlier file of that name is replaced only by a whole one."""
    partial = path.with_name(f"{path.name}.partial")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    except OSError as error:
        if partial.is_file():
            partial.unlink()
        raise InputError(f"{path}: cannot write there ({error.strerror}). Close the file, or name another.") from None
    if as_json:
        print_json({"file": str(path), "warnings": warnings})
    else:
        print_report([f"Wrote {path}"], warnings)


@contextmanager
def _study(study: str, database: str | None) -> Iterator[tuple["User", int, bool]]:
    """The user, the study, and whether it came from a file. That is opened in a database of its own."""
    from elicitation.losses.reader import read_file
    from elicitation.study import transfer
    from elicitation.study.access import work
    from elicitation.study.storage.database import Database

    if not (study.lower().endswith(".zip") or os.path.isfile(study)):
        user, found = open_study(study, database)
        yield user, found.id, False
        return
    with tempfile.TemporaryDirectory() as folder:
        user = work.User(Database(str(Path(folder) / "study.db")))
        try:
            with naming(study):
                study_id = transfer.import_study(user, read_file(Path(study)))
            yield user, study_id, True
        finally:
            user.database.engine.dispose()


def report(
    study: Annotated[str, typer.Argument(help="The name of a stored study, or a study file.")],
    output: Output,
    template: Annotated[Path | None, typer.Option(metavar="FILE", help="The firm's own .pptx or .potx.")] = None,
    briefing: Annotated[bool, typer.Option("--briefing", help="Write the experts' briefing, as a PDF.")] = False,
    database: DatabaseOption = None,
    as_json: AsJson = False,
) -> None:
    """The management pack: a .pptx deck, an .xlsx workbook, or the validator's .pdf."""
    from elicitation.losses.reader import read_file
    from elicitation.reports.pack import chapters, deck, pdf
    from elicitation.study import studies
    from elicitation.study.audit import trail
    from elicitation.study.delphi.briefing import get_briefing
    from elicitation.study.results import dossier

    ending = output.suffix.lower()
    if ending not in _ENDINGS or (template and ending != ".pptx") or (briefing and ending != ".pdf"):
        raise InputError(
            f"{output}: end the name in .pptx, .xlsx or .pdf. --template needs .pptx, and --briefing .pdf."
        )
    with progress() as show, _study(study, database) as (user, study_id, from_file):
        show(f"Making {output.name}")
        found = studies.get_study(user, study_id)
        if briefing:
            content = pdf.briefing_pdf(found, get_briefing(user, study_id))
        elif ending == ".pptx":
            showing = dossier.get_showing(user, study_id)
            with naming(str(template or output)):
                content = deck.deck(showing, read_file(template) if template else None)
        else:
            papers = dossier.get_dossier(user, study_id)
            # The head to print is the file's own, from before the entry that opening it here has added.
            papers = replace(papers, last_entry=trail.audit_trail(user, study_id, 1, int(from_file))[0][0])
            content = pdf.report_pdf(papers) if ending == ".pdf" else chapters.workbook(papers)
    _write(
        output,
        content,
        as_json,
        [] if found.frozen or briefing else ["The study is not validated, so this is marked as a draft."],
    )


def export(study: StudyName, output: Output, database: DatabaseOption = None, as_json: AsJson = False) -> None:
    """Write a whole study as one zip, with its audit trail and without its links."""
    from elicitation.study.transfer import export_study

    if output.suffix.lower() != ".zip":
        raise InputError(f"{output}: a study file is a zip. End its name in .zip.")
    user, found = open_study(study, database)
    _write(
        output, export_study(user, found.id), as_json, ["The file says who answered what. Keep it from the experts."]
    )


def import_(
    file: Annotated[Path, typer.Argument(help="A study file.")],
    name: Annotated[str, typer.Option(help="Another name for it, if its own is taken.")] = "",
    database: DatabaseOption = None,
    as_json: AsJson = False,
) -> None:
    """Add a study file's study to the database."""
    from elicitation.losses.reader import read_file
    from elicitation.study import studies, transfer
    from elicitation.study.access import work
    from elicitation.study.storage.database import Database

    user = work.User(Database(database))
    with progress() as show, naming(str(file)):
        show("Importing")
        found = studies.get_study(user, transfer.import_study(user, read_file(file), name))
    warnings = ["Links are not moved. Make new ones on the Panel page."]
    if as_json:
        print_json({"study": found.name, "warnings": warnings})
    else:
        print_report([f'Imported "{found.name}" into {user.database.name}'], warnings)
