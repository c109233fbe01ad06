"""What the management pack is made from. Nothing here ties an answer or an argument to a name."""

from collections import Counter
from dataclasses import dataclass, replace

import pandas as pd
from sqlalchemy import select

from elicitation.errors import InputError
from elicitation.fitting.fit import SeverityFit
from elicitation.panel.cooke import Scores
from elicitation.panel.delphi import FEWEST_FOR_FEEDBACK
from elicitation.panel.estimate import Estimate
from elicitation.study.access.people import Person, all_people, without_names
from elicitation.study.access.work import Role, User, Work, reading
from elicitation.study.audit import trail
from elicitation.study.data import cells, histories, sources
from elicitation.study.delphi.calibration import Stage, calibration_of
from elicitation.study.delphi.rounds import Round, round_of
from elicitation.study.delphi.tally import RoundOutcome, Tally, answered, estimate_of
from elicitation.study.results import blending, versions
from elicitation.study.results.versions import READERS, Result, Version
from elicitation.study.storage.schema import AnswerRow, CellRow, SimulationRow
from elicitation.study.studies import Study, get_study
from elicitation.taxonomy import CellKey, short_names


@dataclass(frozen=True)
class Showing:
    """All that a viewer may see. `outcomes` are by risk, and only those with enough answers to be anonymous."""

    study: Study
    result: Result
    rounds: list[Round]
    outcomes: dict[str, list[RoundOutcome]]
    experts: int
    names: dict[CellKey, str]


@dataclass(frozen=True)
class ListedSimulation:
    risk: str
    round_number: int
    estimate: Estimate
    seed: int
    outcome: str


@dataclass(frozen=True, eq=False)
class Dossier:
    """What a validator reads. `experts` have no names, and `roll` is empty where names would give an answer away."""

    showing: Showing
    history: histories.History | None
    set_aside: pd.DataFrame | None
    sources: list[sources.StoredSource]
    cells: list[cells.StudyCell]
    fits: dict[int, SeverityFit]
    seeds: dict[str, int]
    panel: list[blending.PanelView]
    experts: list[Person]
    roll: list[str]
    scores: Scores | None
    verdicts: dict[str, Counter[str]]
    simulations: list[ListedSimulation]
    versions: list[Version]
    last_entry: trail.Entry


def _risk_names(work: Work) -> dict[int, str]:
    rows = sorted(work.rows(CellRow), key=lambda row: row.key.order)
    return dict(zip((row.id for row in rows), short_names(row.key for row in rows), strict=True))


def get_showing(user: User, study_id: int, version: int | None = None) -> Showing:
    with user.database.snapshot(), reading(user, study_id, READERS) as work:
        result = versions.get_result(user, study_id, version)
        if result is None:
            raise InputError(
                "There is no result to show yet. It needs a loss history or a closed round, and "
                "viewers see it once validated."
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
            name: [
                replace(one, arguments=unnamed(one.arguments), dissent=unnamed(one.dissent))
                for row in closed
                if (one := tally.outcome(row, i)) and one.feedback.anonymous
            ]
            for i, name in asked.items()
        }
        experts = {answer.expert_id for row in closed for i in asked for answer in tally.accepted(row, i)}
        shown = {name: found for name, found in outcomes.items() if found}
        return Showing(
            get_study(user, study_id),
            result,
            [round_of(row) for row in closed],
            shown,
            len(experts),
            {keys[i]: name for i, name in asked.items()},
        )


def _reviews(work: Work, showing: Showing) -> tuple[dict[str, Counter[str]], list[ListedSimulation]]:
    numbers, names = {one.id: one.number for one in showing.rounds}, _risk_names(work)
    anonymous = {(name, one.round_number) for name, found in showing.outcomes.items() for one in found}
    query = (
        select(SimulationRow, AnswerRow.cell_id, AnswerRow.round_id)
        .join(AnswerRow)
        .where(AnswerRow.round_id.in_(numbers))
    )
    verdicts: dict[str, Counter[str]] = {name: Counter() for name in names.values()}
    listed = []
    for row, cell_id, round_id in work.session.execute(query):
        one = ListedSimulation(
            names[cell_id], numbers[round_id], estimate_of(row, work.period), row.seed, row.outcome or "no verdict"
        )
        verdicts[one.risk][one.outcome] += 1
        listed += [one] if (one.risk, one.round_number) in anonymous else []
    listed.sort(key=lambda one: (one.risk, one.round_number, one.seed))
    return {name: counts for name, counts in verdicts.items() if counts}, listed


def get_dossier(user: User, study_id: int) -> Dossier:
    """Of the study as it stands: its validated result, or else its draft."""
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
            {row.key.name: row.sampled["seed"] for row in work.rows(CellRow) if row.sampled},
            panel,
            sorted(nameless, key=lambda one: (-(one.profile.score or 0), sorted(one.profile.ratings.items()))),
            sorted(one.name for one in experts if crowd),
            calibration.scores if calibration.quiz.stage is Stage.CLOSED else None,
            *_reviews(work, showing),
            versions.list_versions(user, study_id),
            trail.audit_trail(user, study_id, most=1)[0][0],
        )
