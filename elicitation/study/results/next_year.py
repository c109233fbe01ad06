"""Starting next year's study from a validated one, and looking back at that one's forecasts."""

import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from elicitation.capital.analysis.correction import under_first_release
from elicitation.capital.analysis.look_back import Forecast, Realised, outcomes, score_by_weight
from elicitation.capital.model.first_rules import corrected
from elicitation.capital.model.model_file import dump_model, parse_model
from elicitation.errors import InputError
from elicitation.language import Message, restore, store
from elicitation.losses.window import Window
from elicitation.panel.answers import Given
from elicitation.panel.estimate import Estimate
from elicitation.panel.tail import ReturnLoss, usable
from elicitation.study.access.identities import Names, seal_new_names
from elicitation.study.access.people import all_people
from elicitation.study.access.veil import FORGOTTEN, keep_hidden
from elicitation.study.access.work import User, Work, changing, reading, require_all_studies
from elicitation.study.audit import actions
from elicitation.study.data.cells import StudyCell, cells_in_use
from elicitation.study.data.following import CORRELATED, DECISIONS, LAW_CAPS, retired_risks
from elicitation.study.data.histories import current_history
from elicitation.study.data.renamings import inherit_renamings
from elicitation.study.delphi.asking import asked_about
from elicitation.study.delphi.tally import Tally, given_of
from elicitation.study.options import options_of
from elicitation.study.results.last_year import last_year_of
from elicitation.study.results.versions import signed_total
from elicitation.study.storage.schema import Base, CellRow, HistoryRow, ParticipantRow, SourceRow
from elicitation.study.studies import FORECAST, create_study
from elicitation.units import Rate

Copied = TypeVar("Copied", bound=Base)
_CARRIED_SECTIONS = (
    "briefing",
    "method",
    "assumptions",
    LAW_CAPS,
    "appetite",
    "financials",
    DECISIONS,
    CORRELATED,
    FORGOTTEN,
)


@dataclass(frozen=True)
class TrackRecord:
    """One expert's forecasts of one period: how many, how many held the outcome, and their mean score and history's."""

    expert_id: int
    period: str
    forecasts: int
    inside: int
    score: float
    historical: float | None


@dataclass(frozen=True, eq=False)
class LookBack:
    """`window` is None until the history reaches beyond the one that the forecasts rested on."""

    source: str
    since: dt.date
    window: Window | None
    outcomes: list[Realised]
    answers: Sequence[dict[str, Any]]
    earlier: list[TrackRecord]
    names: dict[int, str]
    warnings: list[str]

    @cached_property
    def by_weight(self) -> dict[float, float]:
        return score_by_weight(self.outcomes)

    @cached_property
    def records(self) -> list[TrackRecord]:
        """Earlier periods first. An expert's score is over the cells that have a history, if they answered any."""
        by_name, found = {one.cell.key.name: one for one in self.outcomes}, []
        if self.window is None:
            return self.earlier
        for expert_id in self.names:
            pairs = [
                (outcome, _forecast(outcome, one))
                for one in self.answers
                if one["expert"] == expert_id
                and (outcome := by_name.get(one["cell"]))
                # A threshold that was raised after the answer may leave it with no forecast to score.
                and one["loss"] >= outcome.cell.threshold * Rate(one["frequency"], outcome.cell.frequency.period).yearly
            ]
            compared = [pair for pair in pairs if not pair[0].cell.judgement_only]
            if pairs:
                score = float(np.mean([forecast.score for _, forecast in compared or pairs]))
                history = float(np.mean([one.under(one.cell).score for one, _ in compared])) if compared else None
                inside = sum(forecast.inside for _, forecast in pairs)
                found.append(TrackRecord(expert_id, self.window.label, len(pairs), inside, score, history))
        return [*self.earlier, *found]

    def to_dict(self) -> dict[str, Any]:
        return {
            "window": self.window and {"start": str(self.window.start), "end": str(self.window.end)},
            "cells": [one.to_dict() for one in self.outcomes],
            "score_by_weight": [{"weight": weight, "score": x} for weight, x in self.by_weight.items()],
            "experts": [
                {"name": self.names[one.expert_id]} | {k: v for k, v in vars(one).items() if k != "expert_id"}
                for one in self.records
            ],
            "warnings": self.warnings,
        }


def _forecast(outcome: Realised, answer: dict[str, Any]) -> Forecast:
    estimate = Estimate(Rate(answer["frequency"], outcome.cell.frequency.period), answer["loss"])
    tail = tuple(ReturnLoss(*one) for one in answer.get("tail", ()))
    return outcome.judged(
        estimate, usable(tail, estimate.frequency.yearly, outcome.cell.threshold, outcome.cell.lowest_cap)
    )


def _look_back(work: Work) -> LookBack | None:
    last, history = last_year_of(work), current_history(work)
    if last is None:
        return None
    stored, window, found, answers = last.stored, last.window(history), [], last.stored["answers"]
    warnings: list[str] = []
    if history and window:
        model, merged, called = last.scored, last.merged, {old.name: new.name for old, new in last.keys.items()}
        answers = [one | {"cell": called.get(one["cell"])} for one in answers]
        found, inside = outcomes(model, history.losses, window), history.losses.within(window)
        forecast = {cell.key for cell in model.cells} | set(merged)
        warnings += [
            Message("merged-since-forecast", "{risk} is not scored: it was merged after the forecast.", risk=key.name)
            for key in merged
        ]
        warnings += [
            Message("losses-without-forecast", "{risk} has losses, but had no forecast.", risk=key.name)
            for key in inside.cells
            if key not in forecast
        ]
        if not len(inside):
            warnings.append(
                Message(
                    "no-loss-since-forecast",
                    "No loss at all is recorded from {window}. Check that the new file has been uploaded.",
                    window=window,
                )
            )
        if window.start.day > 1 or (window.end + dt.timedelta(1)).day > 1:
            warnings.append(
                Message(
                    "look-back-part-month",
                    "The period starts or ends within a month, and the forecasts are for whole months.",
                )
            )
    names = {i: person.name for i, person in all_people(work).items()}
    earlier = [TrackRecord(**one | {"period": restore(one["period"])}) for one in stored["records"]]
    return LookBack(restore(stored["source"]), last.since, window, found, answers, earlier, names, warnings)


def get_look_back(user: User, study_id: int) -> LookBack:
    """The forecasts of the study that this one was started from, beside the losses that have come since."""
    with reading(user, study_id) as work:
        if found := _look_back(work):
            return found
    raise InputError(
        Message(
            "no-earlier-study",
            "This study was not started from an earlier one, so there is no forecast to look back at.",
        )
    )


def _copy(work: Work, row: Copied, **changes: Any) -> Copied:
    values = {column.name: getattr(row, column.name) for column in row.__table__.columns}
    fresh = {name: value for name, value in values.items() if name not in ("id", "revision")}
    copy = type(row)(**fresh | {"study_id": work.study.id} | changes)
    work.session.add(copy)
    work.session.flush()
    return copy


def start_next_year(user: User, study_id: int, name: str) -> int:
    """Make next year's study from a validated one, and return its id.

    The losses, risks, people and settings carry over; links, validations, answers and set weights do not.
    The forecasts are copied into the new study, so that it needs nothing of the old one later.
    """
    with reading(user, study_id) as work:
        require_all_studies(work.session, user)
        looked = _look_back(work)
    records = looked.records if looked else []  # computed before the write lock is taken
    with user.database.writing(), reading(user, study_id) as old:
        if (result := old.validated) is None:
            raise InputError(
                Message(
                    "next-year-needs-validation",
                    "Next year's study starts from a validated result. Validate this one first.",
                )
            )
        new_id = create_study(user, name, old.study.currency, old.period, old.study.level, old.study.example, bare=True)
        with changing(user, new_id, actions.STUDY_CARRIED_OVER, reason=old.study.name) as new:
            cells, people = _carry_over(old, new)
            last_day, tally = result.window_end or result.validated_at.date(), Tally.of_final(old)
            used = {cell.id: cell for cell in cells_in_use(old)}
            source = Message(
                "forecast-source", "{study}, version {number}", study=old.study.name, number=result.version
            )
            forecast = {
                "source": store(source),
                "since": str(last_day + dt.timedelta(1)),
                "model": dump_model(corrected(parse_model(result.model)))
                if under_first_release(result.capital)
                else result.model,
                "corrected": True,
                "capital": signed_total(result)["var"],
                "currency": old.study.currency,
                "answers": [
                    {"expert": people[one.expert_id], "cell": row.key.name}
                    | _stored_answer(given_of(one, old.period), used.get(old_id), tally)
                    for old_id, row in cells.items()
                    for one in tally.final(old_id)
                    if one.expert_id in people
                ],
                "records": [
                    vars(one) | {"expert_id": people[one.expert_id], "period": store(one.period)}
                    for one in records
                    if one.expert_id in people
                ],
            }
            new.save_section(FORECAST, forecast, 0)
            known, names = Names(new), Names(old)
            carried = {one for person_id in known.people for one in known.ever(person_id)}
            keep_hidden(new, {one for person_id in names.people for one in names.ever(person_id)} - carried)
        return new_id


def _stored_answer(given: Given, cell: StudyCell | None, tally: Tally) -> dict[str, Any]:
    given = given.restated(asked_about(cell, tally.closed[-1])) if cell else given
    tail = {"tail": [list(one) for one in given.stated_tail]} if given.stated_tail else {}
    return {"frequency": given.estimate.frequency.events, "loss": given.estimate.mean_annual_loss} | tail


def _carry_over(old: Work, new: Work) -> tuple[dict[int, CellRow], dict[int, int]]:
    """The new cells and the new participants' numbers, by the old numbers."""
    for name in ("threshold", "window_start", "window_end"):
        setattr(new.study, name, getattr(old.study, name))
    for kept in (*old.rows(HistoryRow)[-1:], *old.rows(SourceRow, ~SourceRow.removed)):
        _copy(new, kept)
    unset = {"frequency_weight": None, "severity_weight": None, "weight_reason": ""}
    retired = retired_risks(old)
    cells = {row.id: _copy(new, row, **unset) for row in old.rows(CellRow) if row.key.name not in retired}
    # A cell that is gone becomes 0, since an empty assignment would mean every cell.
    numbers = defaultdict(int, {old_id: row.id for old_id, row in cells.items()})
    for row in cells.values():
        if row.told and (origin := row.told.get("origin")):
            row.told = row.told | {"origin": origin | {"cell": numbers[origin["cell"]]}}
    people = {}
    for person in old.rows(ParticipantRow, ~ParticipantRow.removed):
        assigned = [numbers[i] for i in person.cells]
        unsigned = {"validated_by": None, "validated_in_room": False, "signature": None}
        people[person.id] = _copy(new, person, cells=assigned, **unsigned).id
    seal_new_names(new)
    inherit_renamings(old, new)
    for section in filter(None, map(old.section, _CARRIED_SECTIONS)):
        _copy(new, section)
    new.save_section("options", options_of(old)[0].model_dump() | {"weighting": "equal"}, 0)
    return cells, people
