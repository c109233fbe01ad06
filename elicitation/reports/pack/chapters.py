"""The validator's report, as chapters of sentences, tables and charts. The workbook takes the same tables."""

from collections.abc import Sequence

from elicitation.errors import InputError
from elicitation.language import Phrase, sentences
from elicitation.reports.capital import capital_tables, version_tables
from elicitation.reports.capital.finding_views import findings_table
from elicitation.reports.pack.formulas import blend_formulas, capital_formulas
from elicitation.reports.pack.history_chapters import data_parts, fit_parts
from elicitation.reports.pack.method_chapters import method_parts, override_parts, record_table
from elicitation.reports.pack.panel_chapters import panel_parts, round_parts, simulations_table
from elicitation.reports.pack.parts import Chapter, Part, filled, list_table
from elicitation.reports.pack.screens import Screen
from elicitation.reports.pack.story import story
from elicitation.reports.table import Table
from elicitation.reports.workbook import to_workbook
from elicitation.study.results.dossier import Dossier, Showing


def _summary(screens: Sequence[Screen]) -> list[Part]:
    return filled(part for x in screens if not x.quotes for part in (sentences(x.headline, x.note), x.chart))


def _capital(showing: Showing, screens: Sequence[Screen]) -> list[Part]:
    """The result's own tables, and then those of the story that they do not already cover."""
    result = showing.result.capital
    tables = capital_formulas(result)
    covered = {table.key for table in tables}
    more = [
        screen.table for screen in screens if screen.table and screen.table.key not in (*covered, "findings", "tail")
    ]
    return filled([*tables, capital_tables.expected_loss_table(result), capital_tables.exceedance_table(result), *more])


def _warnings(showing: Showing) -> Table:
    result = showing.result.capital
    try:
        warnings = result.to_dict()["warnings"]
    except InputError as error:  # the appetite cannot be cascaded by its own rule
        warnings = [*result.warnings, error.message]
    found = {finding.text for finding in result.findings}
    others = [*filter(None, [showing.result.correction]), *(one for one in warnings if one not in found)]
    return list_table("warnings", Phrase("Warnings"), Phrase("Warning"), others)


def _findings(showing: Showing) -> list[Part]:
    if not showing.result.examined:
        return [Phrase("This version was validated before the app looked for findings.")]
    return filled([findings_table(showing.result.capital.findings)]) or [Phrase("There are none.")]


def chapters(dossier: Dossier) -> list[Chapter]:
    """All that the validator's report says, in its order."""
    showing = dossier.showing
    screens, blend = story(showing), blend_formulas(showing.result.capital)
    sign_offs = filled([version_tables.versions_table(dossier.versions, showing.study.currency)])
    return [
        Chapter("summary", Phrase("Summary"), _summary(screens)),
        Chapter("findings", Phrase("Findings"), _findings(showing)),
        Chapter("warnings", Phrase("Warnings"), filled([_warnings(showing)]) or [Phrase("There are none.")]),
        Chapter("data", Phrase("Data"), filled(data_parts(dossier))),
        Chapter("fits", Phrase("Fits and tests"), filled(fit_parts(dossier))),
        Chapter("panel", Phrase("Panel and weights"), filled(panel_parts(dossier))),
        Chapter("delphi", Phrase("Rounds, arguments and reviews"), filled(round_parts(dossier))),
        Chapter("overrides", Phrase("Overrides"), filled(override_parts(dossier))),
        Chapter(
            "blend", Phrase("Blend"), [*blend] or [Phrase("No expert's judgement counts yet, so there is no blend.")]
        ),
        Chapter("capital", Phrase("Capital"), _capital(showing, screens)),
        Chapter("sign-offs", Phrase("Sign-offs"), sign_offs or [Phrase("No result has been validated.")]),
        Chapter("method", Phrase("Method, version and seeds"), method_parts(dossier)),
    ]


def workbook(source: Showing | Dossier) -> bytes:
    """The report's tables as an Excel file, the result first. A viewer's holds no more than their pages do."""
    showing = source.showing if isinstance(source, Dossier) else source
    parts = [
        *_capital(showing, story(showing)),
        *blend_formulas(showing.result.capital),
        *_findings(showing),
        _warnings(showing),
    ]
    if isinstance(source, Dossier):
        parts += [*data_parts(source), *fit_parts(source), *panel_parts(source), *round_parts(source)]
        parts += [simulations_table(source), *override_parts(source)]
        parts += [version_tables.versions_table(source.versions, showing.study.currency), record_table(source)]
    heading = sentences(
        Phrase("{standing} {study}.", standing=version_tables.standing(showing.result), study=showing.study.name),
        version_tables.interval_later(showing.result.version, showing.result.capital),
    )
    return to_workbook([part for part in filled(parts) if isinstance(part, Table)], heading)
