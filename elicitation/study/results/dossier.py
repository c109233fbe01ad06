"""What the management pack is made from. Nothing here ties an answer or an argument to a name."""

from collections import Counter
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import pandas as pd
from sqlalchemy import select

from elicitation.capital.analysis import what_if
from elicitation.capital.analysis.result import CapitalResult
from elicitation.capital.analysis.year_bridge import YearBridge
from elicitation.errors import InputError
from elicitation.fitting.fit import SeverityFit
from elicitation.language import Message
from elicitation.losses.restating import Restatement
from elicitation.losses.set_aside import unpack_set_aside
from elicitation.panel.cooke import Scores
from elicitation.panel.delphi import FEWEST_FOR_FEEDBACK
from elicitation.panel.estimate import Estimate
from elicitation.study.access.people import Person, all_people
from elicitation.study.access.veil import Veil
from elicitation.study.access.work import READERS, Role, User, Work, reading
from elicitation.study.assumptions import Assumptions, assumptions_of
from elicitation.study.audit import trail
from elicitation.study.audit.rewinding import as_validated, result_of, validation_entry
from elicitation.study.data import cells, histories, sources
from elicitation.study.delphi.boards import Round, round_of
from elicitation.study.delphi.calibration import Stage, calibration_of
from elicitation.study.delphi.tally import RoundOutcome, SimulationOutcome, Tally, answered, estimate_of, outcome_of
from elicitation.study.results import blending, versions
from elicitation.study.results.background import Background
from elicitation.study.results.board import BoardWords, board_words, quotable
from elicitation.study.results.panel_view import PanelView
from elicitation.study.results.versions import Result, Version
from elicitation.study.storage.schema import AnswerRow, AuditRow, CellRow, HistoryRow, ResultRow, SimulationRow
from elicitation.study.studies import Study, study_of
from elicitation.taxonomy import CellKey, short_names

TESTED_RIVALS = 5
# Each risk's name, and how many of its simulations had each outcome.
Reviews = list[tuple[str, Counter[SimulationOutcome]]]


@dataclass(frozen=True)
class Showing:
    """All that a viewer may see. `outcomes` are only those with enough answers to be anonymous.

    `experts` is how many answered, and `names` holds each risk's name for display. `thinly_answered` is the number of
    risks that rest on one or two answers.
    """

    study: Study
    result: Result
    rounds: list[Round]
    outcomes: dict[CellKey, list[RoundOutcome]]
    experts: int
    names: dict[CellKey, str]
    thinly_answered: int
    board: BoardWords
    background: Background = field(compare=False, repr=False)

    def with_capital(self, capital: CapitalResult) -> Self:
        return replace(self, result=replace(self.result, capital=capital))


@dataclass(frozen=True)
class ListedSimulation:
    """A simulation that some expert reviewed."""

    risk: str
    round_number: int
    estimate: Estimate
    seed: int
    outcome: SimulationOutcome


class Provenance(NamedTuple):
    """How many answers count in one round of a risk, and how many of them came in which way."""

    risk: str
    round_number: int
    answers: int
    entered: int
    unreviewed: int


@dataclass(frozen=True, eq=False)
class Dossier:
    """What a validator reads. `experts` have no names, and `roll` is empty where names would give an answer away.

    `signing` is the audit entry that validated the version. `fits` are the laws in use and `rivals` the others that a
    study offers, by their risk's number. `influences` have no names either.
    """

    showing: Showing
    history: histories.History | None
    set_aside: pd.DataFrame | None
    sources: list[sources.StoredSource]
    cells: list[cells.StudyCell]
    fits: dict[int, SeverityFit]
    seeds: dict[CellKey, int]
    panel: list[PanelView]
    experts: list[Person]
    roll: list[str]
    scores: Scores | None
    reviews: Reviews
    simulations: list[ListedSimulation]
    versions: list[Version]
    last_entry: trail.Entry
    signing: trail.Entry | None
    assumptions: Assumptions
    restatement: Restatement
    provenance: list[Provenance]
    rivals: dict[int, list[SeverityFit]]
    influences: list[blending.Influence]


def _risk_names(work: Work) -> dict[int, str]:
    rows = sorted(work.rows(CellRow), key=lambda row: row.key.order)
    return dict(zip((row.id for row in rows), short_names(row.key for row in rows), strict=True))


def _result(work: Work, user: User, version: int | None) -> tuple[Result, ResultRow | None]:
    row = result_of(work, version)
    result = versions.get_result(user, work.study.id, version)
    if result is None:
        raise InputError(
            Message(
                "nothing-to-present",
                "There is no result to show yet. It needs a loss history or a closed round, and "
                "viewers see it once validated.",
            )
        )
    if row is None and result.version:  # a viewer of a reopened study is given its latest version unasked
        row = result_of(work, result.version.number)
    return result, row


def _showing(today: Work, row: ResultRow | None, work: Work, result: Result, veil: Veil) -> Showing:
    """`work` is the study as it was when `row` was validated."""
    used = {cell.key for cell in result.capital.model.cells}
    tally, keys = Tally(work), {row.id: row.key for row in work.rows(CellRow)}
    asked = {i: name for i, name in _risk_names(work).items() if keys[i] in used or veil.over(keys[i]) in used}
    outcomes = {
        keys[i]: [one for held in tally.standing(i) if (one := tally.outcome(held, i)) and one.feedback.anonymous]
        for i in asked
    }
    experts = {answer.expert_id for held in tally.closed for i in asked for answer in tally.accepted(held, i)}
    return Showing(
        study_of(work),
        result,
        [round_of(held) for held in tally.closed],
        {key: veil.over(found) for key, found in outcomes.items() if found},
        len(experts),
        {keys[i]: name for i, name in asked.items()},
        sum(0 < len(tally.final(i)) < FEWEST_FOR_FEEDBACK for i in asked),
        board_words(today, row, quotable(outcomes, veil), veil),
        Background(work, result.capital, veil),
    )


def get_showing(user: User, study_id: int, version: int | None = None) -> Showing:
    """What the presentation and the deck are made from: a validated version as it was then, or else the draft.

    They go to the board, so whoever asks gets no more than a viewer may see.
    """
    with user.database.snapshot(), reading(user, study_id, READERS) as today:
        (result, row), veil = _result(today, user, version), Veil(today)
        result = result if today.role is Role.VIEWER else versions.for_viewers(today, result)
        with as_validated(today, row) as work:
            showing = _showing(today, row, work, result, veil)
        rounds = [one.without_summary() for one in showing.rounds]
        study, rounds, names = veil.over((showing.study, rounds, showing.names))
        outcomes = {veil.over(key): found for key, found in showing.outcomes.items()}
        return replace(showing, study=study, rounds=rounds, outcomes=outcomes, names=names)


def get_year_bridge(user: User, study_id: int) -> YearBridge | None:
    """From last year's capital to today's result. None without either."""
    with reading(user, study_id) as work:
        result = versions.get_result(user, study_id)
        background = result and Background(work, result.capital, Veil(work))
    return background.bridge if background else None


def _reviews(work: Work, showing: Showing) -> tuple[Reviews, list[ListedSimulation]]:
    numbers, names = {one.id: one.number for one in showing.rounds}, _risk_names(work)
    keys = {row.id: row.key for row in work.rows(CellRow)}
    anonymous = {(key, one.round_number) for key, found in showing.outcomes.items() for one in found}
    query = (
        select(SimulationRow, AnswerRow.cell_id, AnswerRow.round_id)
        .join(AnswerRow)
        .where(AnswerRow.round_id.in_(numbers))
    )
    counts: dict[int, Counter[SimulationOutcome]] = {cell_id: Counter() for cell_id in names}
    listed = []
    for row, cell_id, round_id in work.session.execute(query):
        one = ListedSimulation(
            names[cell_id], numbers[round_id], estimate_of(row, work.period), row.seed, outcome_of(row)
        )
        counts[cell_id][one.outcome] += 1
        listed += [one] if (keys[cell_id], one.round_number) in anonymous else []
    listed.sort(key=lambda one: (one.risk, one.round_number, one.seed))
    return [(names[cell_id], found) for cell_id, found in counts.items() if found], listed


def _provenance(work: Work) -> list[Provenance]:
    tally = Tally(work)
    return [
        Provenance(name, row.number, len(found), sum(x.in_room for x in found), sum(bool(x.medium) for x in found))
        for cell_id, name in _risk_names(work).items()
        for row in tally.closed
        if (found := tally.accepted(row, cell_id))
    ]


def _rivals(found: list[cells.StudyCell], result: CapitalResult) -> dict[int, list[SeverityFit]]:
    """Only the largest risks' have p-values, since each takes hundreds of refits."""
    tested = [cell.key for place in result.final.largest() if (cell := result.model.cells[place]).observed]
    return {cell.id: cells.rival_fits(cell, cell.key in tested[:TESTED_RIVALS]) for cell in found}


def _influences(work: Work, draft: blending.Draft, result: CapitalResult) -> list[blending.Influence]:
    """As changes to the result's own figure, which an earlier release may have signed under other rules."""
    try:
        found = blending.influences(work, draft, what_if.nearby_totals(draft.model))
    except InputError:  # without some expert, a risk has fewer events than there are common shocks
        return []
    listed = (blending.Influence("", 0, result.final.var + one.change, one.change) for one in found)
    return sorted(listed, key=lambda one: -abs(one.change))


def get_dossier(user: User, study_id: int, from_file: bool = False, version: int | None = None) -> Dossier:
    """What the validator's report is made from: a validated version with its evidence as it was then, or the draft.

    Opening a study file adds an entry to its trail. With `from_file`, the last entry is the file's own, before that.
    """
    with user.database.snapshot(), reading(user, study_id) as today, ExitStack() as stack:
        result, row = _result(today, user, version)
        signing = trail.entries_where(today, AuditRow.number == validation_entry(today, row)) if row else []
        work = stack.enter_context(as_validated(today, row))
        showing = _showing(today, row, work, result, Veil(today))
        past, found = histories.current_history(work), cells.study_cells(work)
        draft, calibration = blending.build_draft(work), calibration_of(work)
        panel = draft.panel
        counting = answered(work)
        experts = [
            x
            for x in all_people(work).values()
            if x.profile.role is Role.EXPERT and (not x.removed or x.id in counting)
        ]
        crowd = not any(0 < view.answers < FEWEST_FOR_FEEDBACK for view in panel)
        nameless = [
            replace(one, id=0, profile=replace(one.profile, name="", email="", lines=(), cells=())) for one in experts
        ]
        return Dossier(
            showing,
            past,
            unpack_set_aside(work.row(HistoryRow, past.id).set_aside) if past else None,
            sources.stored_sources(work),
            found,
            {cell.id: fit for cell in found if (fit := cells.tested_choice(cell))},
            {row.key: row.sampled["seed"] for row in work.rows(CellRow) if row.sampled},
            panel,
            sorted(nameless, key=lambda one: (-(one.profile.score or 0), sorted(one.profile.ratings.items()))),
            sorted(one.name for one in experts if crowd),
            calibration.scores if calibration.quiz.stage is Stage.CLOSED else None,
            *_reviews(work, showing),
            versions.list_versions(user, study_id),
            trail.audit_trail(user, study_id, most=1, skip=int(from_file))[0][0],
            signing[0] if signing else None,
            assumptions_of(work),
            histories.restatement_of(work, past)[0],
            _provenance(work),
            _rivals(found, result.capital),
            _influences(work, draft, result.capital),
        )
