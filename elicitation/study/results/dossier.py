"""What the management pack is made from. Nothing here ties an answer or an argument to a name."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Self

import pandas as pd
from sqlalchemy import select

from elicitation.capital.analysis.result import CapitalResult
from elicitation.errors import InputError
from elicitation.fitting.fit import SeverityFit
from elicitation.language import Message
from elicitation.losses.restating import Restatement
from elicitation.panel.cooke import Scores
from elicitation.panel.delphi import FEWEST_FOR_FEEDBACK
from elicitation.panel.estimate import Estimate
from elicitation.study.access.people import Person, all_people, without_names
from elicitation.study.access.work import READERS, Role, User, Work, reading
from elicitation.study.assumptions import Assumptions, assumptions_of
from elicitation.study.audit import trail
from elicitation.study.data import cells, histories, sources
from elicitation.study.delphi.calibration import Stage, calibration_of
from elicitation.study.delphi.rounds import Round, round_of
from elicitation.study.delphi.tally import RoundOutcome, SimulationOutcome, Tally, answered, estimate_of, outcome_of
from elicitation.study.results import blending, versions
from elicitation.study.results.panel_view import PanelView
from elicitation.study.results.versions import Result, Version
from elicitation.study.storage.schema import AnswerRow, CellRow, SimulationRow
from elicitation.study.studies import Study, get_study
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


@dataclass(frozen=True, eq=False)
class Dossier:
    """What a validator reads. `experts` have no names, and `roll` is empty where names would give an answer away."""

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
    assumptions: Assumptions
    restatement: Restatement


def _risk_names(work: Work) -> dict[int, str]:
    rows = sorted(work.rows(CellRow), key=lambda row: row.key.order)
    return dict(zip((row.id for row in rows), short_names(row.key for row in rows), strict=True))


def get_showing(user: User, study_id: int, version: int | None = None) -> Showing:
    """What the presentation and the deck are made from: a validated version, or else the draft."""
    with user.database.snapshot(), reading(user, study_id, READERS) as work:
        result = versions.get_result(user, study_id, version)
        if result is None:
            raise InputError(
                Message(
                    "nothing-to-present",
                    "There is no result to show yet. It needs a loss history or a closed round, and "
                    "viewers see it once validated.",
                )
            )
        tally, signed = Tally(work), result.version
        closed = [row for row in tally.closed if not signed or (row.closed_at and row.closed_at <= signed.validated_at)]
        names = [person.name for person in all_people(work).values()]

        def unnamed(texts: tuple[str, ...]) -> tuple[str, ...]:
            return tuple(without_names(text, names) for text in texts)

        used = {cell.key for cell in result.capital.model.cells}
        keys = {row.id: row.key for row in work.rows(CellRow)}
        asked = {i: name for i, name in _risk_names(work).items() if keys[i] in used}
        outcomes = {
            keys[i]: [
                replace(one, arguments=unnamed(one.arguments), dissent=unnamed(one.dissent))
                for row in closed
                if (one := tally.outcome(row, i)) and one.feedback.anonymous
            ]
            for i in asked
        }
        experts = {answer.expert_id for row in closed for i in asked for answer in tally.accepted(row, i)}
        shown = {key: found for key, found in outcomes.items() if found}
        return Showing(
            get_study(user, study_id),
            result,
            [round_of(row) for row in closed],
            shown,
            len(experts),
            {keys[i]: name for i, name in asked.items()},
        )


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


def get_dossier(user: User, study_id: int, from_file: bool = False) -> Dossier:
    """What the validator's report is made from: the study as it stands, with its validated result or else its draft.

    Opening a study file adds an entry to its trail. With `from_file`, the last entry is the file's own, before that.
    """
    with user.database.snapshot(), reading(user, study_id) as work:
        showing, past, found = get_showing(user, study_id), histories.current_history(work), cells.study_cells(work)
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
            histories.get_set_aside(user, study_id, past.id) if past else None,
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
            assumptions_of(work),
            histories.restatement_of(work, past)[0],
        )
