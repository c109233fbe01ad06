"""What the management pack is made from. Nothing here ties an answer or an argument to a name."""

from collections import Counter
from contextlib import ExitStack
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import pandas as pd
from sqlalchemy import select

from elicitation.capital.analysis.result import CapitalResult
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
from elicitation.study.results.panel_view import PanelView
from elicitation.study.results.versions import Result, Version
from elicitation.study.storage.schema import AnswerRow, AuditRow, CellRow, HistoryRow, ResultRow, SimulationRow
from elicitation.study.studies import Study, study_of
from elicitation.taxonomy import CellKey, short_names

# Each risk's name, and how many of its simulations had each outcome.
Reviews = list[tuple[str, Counter[SimulationOutcome]]]


@dataclass(frozen=True)
class Showing:
    """All that a viewer may see. `outcomes` are only those with enough answers to be anonymous.

    `experts` is how many answered, and `names` holds each risk's name for display.
    """

    study: Study
    result: Result
    rounds: list[Round]
    outcomes: dict[CellKey, list[RoundOutcome]]
    experts: int
    names: dict[CellKey, str]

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

    `signing` is the audit entry that validated the version.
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


def _showing(work: Work, result: Result, veil: Veil) -> Showing:
    used = {cell.key for cell in result.capital.model.cells}
    tally, keys = Tally(work), {row.id: row.key for row in work.rows(CellRow)}
    asked = {i: name for i, name in _risk_names(work).items() if keys[i] in used or veil.over(keys[i]) in used}
    outcomes = {
        keys[i]: veil.over(
            [one for row in tally.standing(i) if (one := tally.outcome(row, i)) and one.feedback.anonymous]
        )
        for i in asked
    }
    experts = {answer.expert_id for row in tally.closed for i in asked for answer in tally.accepted(row, i)}
    return Showing(
        study_of(work),
        result,
        [round_of(row) for row in tally.closed],
        {key: found for key, found in outcomes.items() if found},
        len(experts),
        {keys[i]: name for i, name in asked.items()},
    )


def get_showing(user: User, study_id: int, version: int | None = None) -> Showing:
    """What the presentation and the deck are made from: a validated version as it was then, or else the draft.

    They go to the board, so whoever asks gets no more than a viewer may see.
    """
    with user.database.snapshot(), reading(user, study_id, READERS) as today:
        (result, row), veil = _result(today, user, version), Veil(today)
        with as_validated(today, row) as work:
            showing = _showing(work, result, veil)
        result = result if today.role is Role.VIEWER else versions.for_viewers(today, result)
        rounds = [one.without_summary() for one in showing.rounds]
        study, rounds, names = veil.over((showing.study, rounds, showing.names))
        outcomes = {veil.over(key): found for key, found in showing.outcomes.items()}
        return Showing(study, result, rounds, outcomes, showing.experts, names)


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


def get_dossier(user: User, study_id: int, from_file: bool = False, version: int | None = None) -> Dossier:
    """What the validator's report is made from: a validated version with its evidence as it was then, or the draft.

    Opening a study file adds an entry to its trail. With `from_file`, the last entry is the file's own, before that.
    """
    with user.database.snapshot(), reading(user, study_id) as today, ExitStack() as stack:
        result, row = _result(today, user, version)
        signing = trail.entries_where(today, AuditRow.number == validation_entry(today, row)) if row else []
        work = stack.enter_context(as_validated(today, row))
        showing = _showing(work, result, Veil(today))
        past, found = histories.current_history(work), cells.study_cells(work)
        panel, calibration = blending.build_draft(work).panel, calibration_of(work)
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
        )
