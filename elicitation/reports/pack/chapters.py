"""The validator's report, as chapters of sentences, tables and charts. The workbook takes the same tables."""

from collections.abc import Iterator, Sequence

from elicitation.capital.analysis import what_if
from elicitation.language import Phrase, sentences
from elicitation.reports.capital import capital_tables, version_tables
from elicitation.reports.capital.finding_views import findings_table
from elicitation.reports.pack import check_chapters, law_chapters
from elicitation.reports.pack.formulas import blend_formulas, capital_formulas
from elicitation.reports.pack.history_chapters import data_parts, fit_parts
from elicitation.reports.pack.limitations import limitations
from elicitation.reports.pack.method_chapters import method_parts, override_parts, record_table
from elicitation.reports.pack.panel_chapters import panel_parts, round_parts, simulations_table
from elicitation.reports.pack.parts import Chapter, Part, Subheading, filled, list_table
from elicitation.reports.pack.story.caveats import all_warnings
from elicitation.reports.pack.story.outline import story
from elicitation.reports.pack.story.screens import DECISION, Screen, Topic
from elicitation.reports.pack.summary_sheet import summary_table
from elicitation.reports.table import Column, Table
from elicitation.reports.workbook import to_workbook
from elicitation.study.results.dossier import Dossier, Showing

_OF_DECISIONS = ("actions", "cover")


def _told(screen: Screen) -> Iterator[Part | None]:
    yield from (Subheading(screen.headline), screen.note, screen.chart, screen.table)
    columns = [Column(Phrase("Figure")), Column(Phrase("Amount"), "number"), Column("")]
    yield Table(Phrase("Summary"), columns, [tile[:3] for tile in screen.tiles], key="summary")
    for passage in screen.passages:
        yield Subheading(passage.heading, minor=True)
        yield from passage.points
    yield from (quote._replace(text=Phrase("“{words}”", words=quote.text)) for quote in screen.quotes)
    yield from (Subheading(DECISION, minor=True), screen.decision) if screen.decision else ()


def _capital(showing: Showing, topics: Sequence[Topic]) -> list[Part]:
    """The result's own tables, and then those of the story, each of them once."""
    result = showing.result.capital
    own = [*capital_formulas(result), capital_tables.expected_loss_table(result)]
    own += [capital_tables.bridge_table(what_if.bridge(result), result.model)] if result.blended else []
    covered = {"tail", *(table.key for table in own if table.key)}
    more = (table for topic in topics if topic.key not in _OF_DECISIONS for table in topic.screen.details)
    return filled([*own, *(table for table in more if table.key not in covered)])


def _decisions(topics: Sequence[Topic]) -> list[Part]:
    return filled(table for topic in topics if topic.key in _OF_DECISIONS for table in topic.screen.details)


def _warnings(showing: Showing) -> Table:
    return list_table("warnings", Phrase("Warnings"), Phrase("Warning"), all_warnings(showing))


def _findings(showing: Showing) -> list[Part]:
    if not showing.result.examined:
        return [Phrase("This version was validated before the app looked for findings.")]
    return filled([findings_table(showing.result.capital.findings)]) or [Phrase("There are none.")]


def _blend(showing: Showing) -> list[Part]:
    result = showing.result.capital
    return filled([*blend_formulas(result), *check_chapters.belief_parts(result)])


def chapters(dossier: Dossier) -> list[Chapter]:
    """All that the validator's report says, in its order."""
    showing, result = dossier.showing, dossier.showing.result.capital
    summary, *topics = story(showing)
    sign_offs = filled([version_tables.versions_table(dossier.versions, showing.study.currency)])
    no_blend = Phrase("No expert's judgement counts yet, so there is no blend.")
    fits = [*fit_parts(dossier), law_chapters.rivals_table(dossier), *law_chapters.plot_parts(dossier)]
    listed = [
        Chapter("summary", Phrase("Summary"), filled(_told(summary.screen))),
        Chapter("findings", Phrase("Findings"), _findings(showing)),
        Chapter("warnings", Phrase("Warnings"), filled([_warnings(showing)]) or [Phrase("There are none.")]),
        Chapter("limitations", Phrase("Limitations"), list(limitations(dossier))),
        Chapter("story", Phrase("What the board is told"), filled(x for one in topics for x in _told(one.screen))),
        Chapter("data", Phrase("Data"), filled(data_parts(dossier))),
        Chapter("fits", Phrase("Fits and tests"), filled(fits)),
        Chapter("panel", Phrase("Panel and weights"), filled(panel_parts(dossier))),
        Chapter("delphi", Phrase("Rounds, arguments and reviews"), filled(round_parts(dossier))),
        Chapter("overrides", Phrase("Overrides"), filled(override_parts(dossier))),
        Chapter("blend", Phrase("Blend"), _blend(showing) or [no_blend]),
        Chapter("capital", Phrase("Capital"), _capital(showing, [summary, *topics])),
        Chapter("exceedance", Phrase("Bad years"), filled(check_chapters.exceedance_parts(result))),
        Chapter("monte-carlo", Phrase("Accuracy"), filled(check_chapters.monte_carlo_parts(result))),
        Chapter("influence", Phrase("Influence"), filled(check_chapters.influence_parts(dossier))),
        Chapter("dependence", Phrase("Dependence"), filled(check_chapters.dependence_parts(result))),
        Chapter("decisions", Phrase("Actions and cover"), _decisions(topics)),
        Chapter("sign-offs", Phrase("Sign-offs"), sign_offs or [Phrase("No result has been validated.")]),
        Chapter("method", Phrase("Method, version and seeds"), method_parts(dossier)),
    ]
    return [chapter for chapter in listed if chapter.parts]


def workbook(source: Showing | Dossier) -> bytes:
    """The report's tables as an Excel file, after an index and a summary. A viewer's holds no more than their pages."""
    showing = source.showing if isinstance(source, Dossier) else source
    result, topics = showing.result.capital, story(showing)
    fits = (
        {cell.key: source.fits[cell.id] for cell in source.cells if cell.id in source.fits}
        if isinstance(source, Dossier)
        else {}
    )
    parts = [
        summary_table(showing),
        *_capital(showing, topics),
        *_decisions(topics),
        capital_tables.exceedance_table(result),
        law_chapters.parameters_table(result, {key: fit.standard_errors or {} for key, fit in fits.items()}),
        *_blend(showing),
        *_findings(showing),
        _warnings(showing),
    ]
    if isinstance(source, Dossier):
        parts += [*data_parts(source), *fit_parts(source), law_chapters.rivals_table(source)]
        parts += [*panel_parts(source), *round_parts(source), simulations_table(source), *override_parts(source)]
        parts += [*check_chapters.influence_parts(source), *check_chapters.dependence_parts(result)]
        parts += [version_tables.versions_table(source.versions, showing.study.currency), record_table(source)]
    heading = sentences(
        Phrase("{standing} {study}.", standing=version_tables.standing(showing.result), study=showing.study.name),
        version_tables.interval_later(showing.result.version, result),
    )
    return to_workbook([part for part in filled(parts) if isinstance(part, Table)], heading, index=True)
