"""A study -> its model: the panel's judgement and weight for each cell, and the method of the capital."""

import hashlib
from dataclasses import dataclass, replace
from typing import Annotated

from pydantic import Field

from elicitation.capital.analysis.result import compute_capital
from elicitation.capital.analysis.what_if import blended_var
from elicitation.capital.model.cells import SEED, Cell, Convention, Judgement, Model, Uncertainty
from elicitation.capital.model.dependence import Dependence
from elicitation.capital.model.model_file import dump_model
from elicitation.errors import InputError
from elicitation.language import Message, Phrase, Plural, sentences
from elicitation.losses.quality import window_warnings
from elicitation.panel.answers import leading_kind
from elicitation.panel.delphi import panel_weight
from elicitation.panel.estimate import Estimate
from elicitation.sections import Section
from elicitation.study.access.people import Person, all_people
from elicitation.study.access.work import Role, User, Work, changing, clean_text, reading, revise
from elicitation.study.audit import actions
from elicitation.study.data.cells import Basis, StudyCell, study_cell, study_cells
from elicitation.study.data.histories import current_history
from elicitation.study.delphi.calibration import Calibration, Stage, calibration_of
from elicitation.study.delphi.tally import Tally, estimate_of, given_of
from elicitation.study.storage.schema import AnswerRow, CellRow
from elicitation.units import money, percent


class CapitalMethod(Section):
    convention: Convention = "annual"
    uncertainty: Uncertainty = "none"
    dependence: Dependence = Dependence()
    seed: Annotated[int, Field(ge=0)] = SEED

    def apply(self, model: Model) -> Model:
        return replace(model, **dict(self))


@dataclass(frozen=True)
class PanelView:
    """One cell's input from the panel. `weights` are the facilitator's own ε₁ and ε₂, set for `reason`."""

    cell: StudyCell
    answers: int
    estimate: Estimate | None
    panel_weight: float | None
    weights: tuple[float, float] | None
    reason: str
    largest_losses: list[float]
    model: Cell
    notes: list[str]


@dataclass(frozen=True)
class Draft:
    """The study as it stands. `obstacles` keep it from being validated."""

    model: Model
    panel: list[PanelView]
    obstacles: list[str]
    method_revision: int

    @property
    def digest(self) -> str:
        return hashlib.sha256(dump_model(self.model).encode()).hexdigest()


@dataclass(frozen=True)
class Influence:
    expert: str
    cells: int
    var: float
    change: float

    def to_dict(self) -> dict[str, str | float]:
        return {"name": self.expert, "cells": self.cells, "var": self.var, "change": self.change}


def build_draft(work: Work) -> Draft:
    tally, people, cells = Tally(work), all_people(work), study_cells(work)
    rows, calibration = {row.id: row for row in work.rows(CellRow)}, calibration_of(work)
    panel = [_panel_view(cell, rows[cell.id], tally, people, calibration) for cell in cells if cell.model]
    answered = {answer.expert_id for view in panel for answer in tally.final(view.cell.id)}
    history, section = current_history(work), work.section("method")
    warnings = window_warnings(history.losses, history.window, work.period) if history else []
    warnings += [
        sentences(cell.problem, Message("not-in-capital", "It is not in the capital."))
        for cell in cells
        if cell.problem
    ]
    warnings += [_left_out(cell) for cell in cells if cell.basis is Basis.LEFT_OUT and not cell.origin]
    warnings += [note for cell in cells if cell.fit and cell.model for note in cell.fit.notes]
    warnings += [warning for view in panel for warning in (*_panel_warnings(view, bool(tally.closed)), *view.notes)]
    warnings += _weighting_warnings(calibration, answered) if answered else []
    if unweighted := [view.cell.name for view in panel if view.estimate and not view.model.judgement]:
        warnings.insert(
            0,
            Plural(
                "answers-unweighted",
                "The experts' answers do not count yet for {count:,} risk, such as {risk}. "
                "On the Panel page, the experts must be rated and an evaluator must validate their weights.",
                "The experts' answers do not count yet for {count:,} risks, such as {risk}. "
                "On the Panel page, the experts must be rated and an evaluator must validate their weights.",
                count=len(unweighted),
                risk=unweighted[0],
            ),
        )
    model = Model(tuple(view.model for view in panel), work.study.currency, work.study.level, warnings=tuple(warnings))
    model = CapitalMethod.model_validate(section.body if section else {}).apply(model)
    obstacles = _obstacles(tally, people, cells, panel, answered)
    if calibration.options.weighting != "equal" and calibration.quiz.stage is Stage.OPEN:
        obstacles.append(
            Message(
                "scores-still-open",
                "The scores that weight the panel can still change. Close the questions on the Calibration page.",
            )
        )
    return Draft(model, panel, obstacles, section.revision if section else 0)


def _panel_view(
    cell: StudyCell, row: CellRow, tally: Tally, people: dict[int, Person], calibration: Calibration, without: int = 0
) -> PanelView:
    assert cell.model
    answers, notes = [answer for answer in tally.final(cell.id) if answer.expert_id != without], []
    scored = calibration.weights
    measured = [scored.get(answer.expert_id, 0.0) if scored else 1.0 for answer in answers]
    if answers and not any(measured):
        measured = [1.0] * len(answers)
        notes.append(
            Message(
                "no-measured-weight",
                "{risk}: no expert who answered has a measured weight, so they all count alike.",
                risk=cell.name,
            )
        )
    given, estimate, sigma = [given_of(answer, tally.period) for answer in answers], None, None
    if given:
        estimate, sigma = leading_kind(given).pool(given, measured, calibration.options.panel_sigma)
    weight = panel_weight([people[answer.expert_id].validated_weight for answer in answers])
    own = (
        None
        if row.frequency_weight is None or row.severity_weight is None
        else (row.frequency_weight, row.severity_weight)
    )
    weights = own or (None if weight is None else (weight, weight))
    if sigma and not cell.model.takes_sigma:
        sigma = None
        notes.append(
            Message(
                "sigma-not-blended",
                "{risk}: the panel's spread of losses is not blended, since that needs a lognormal law.",
                risk=cell.name,
            )
        )
    model = cell.model
    if estimate and model.judgement_only:
        model = Cell.without_history(cell.key, tally.period, sigma or model.severity.log_sd, cell.cap, estimate)
    elif estimate and weights:
        model = replace(model, judgement=Judgement(estimate, *weights, sigma))
    largest = sorted(answer.largest_loss for answer in answers if answer.largest_loss)
    return PanelView(cell, len(answers), estimate, weight, own, row.weight_reason, largest, model, notes)


def _weighting_warnings(calibration: Calibration, answered: set[int]) -> list[str]:
    """They reach viewers, so they name nobody."""
    if calibration.options.weighting == "equal":
        return []
    if calibration.scores is None:
        return [
            Message("nobody-scored", "Nobody has handed in the calibration questions, so all the experts count alike.")
        ]
    if not calibration.scores.anyone_qualifies:
        return [
            Message(
                "nobody-reaches-cutoff", "Nobody's calibration reaches the cut-off, so all the experts count alike."
            )
        ]
    unscored = len(answered - set(calibration.scored))
    weighted = Message("medians-weighted", "The panel's medians are weighted by the experts' measured scores.")
    left_out = Plural(
        "experts-unscored",
        "{count:,} expert has no score, and so no say.",
        "{count:,} experts have no score, and so no say.",
        count=unscored,
    )
    return [sentences(weighted, left_out) if unscored else weighted]


def _left_out(cell: StudyCell) -> str:
    if cell.fit is None:
        return Message("left-out", "{risk} is left out of the capital.", risk=cell.name)
    return Plural(
        "left-out-with-losses",
        "{risk} is left out of the capital, with {count:,} loss.",
        "{risk} is left out of the capital, with {count:,} losses.",
        count=cell.fit.count,
        risk=cell.name,
    )


def _panel_warnings(view: PanelView, asked: bool) -> list[str]:
    name = view.cell.name
    if view.estimate is None and view.cell.scenario:
        return (
            [
                Message(
                    "scenario-unanswered",
                    "{risk} has no accepted answer, so it counts as it was first told.",
                    risk=name,
                )
            ]
            if asked
            else []
        )
    if view.estimate is None:
        return (
            [Message("risk-unanswered", "{risk} has no accepted answer, so history alone counts.", risk=name)]
            if asked and view.model.observed
            else []
        )
    if view.weights and not view.model.judgement_only:
        frequency, severity = (percent(weight, 0) for weight in view.weights)
        return [
            Message(
                "weights-set-by-hand",
                "{risk}: the facilitator set the weights to {frequency} (frequency) and {severity} (size): {reason}",
                risk=name,
                frequency=frequency,
                severity=severity,
                reason=view.reason,
            )
        ]
    return []


def _obstacles(
    tally: Tally, people: dict[int, Person], cells: list[StudyCell], panel: list[PanelView], answered: set[int]
) -> list[str]:
    obstacles = [
        sentences(cell.problem, Message("decide-on-fit-page", "Decide about it on the Fit page."))
        for cell in cells
        if cell.problem
    ]
    if tally.open or not tally.closed or tally.closed[-1].conclusion is None:
        obstacles.append(
            Message(
                "rounds-not-concluded",
                "The rounds are not concluded. The facilitator concludes them on the Rounds page.",
            )
        )
    else:
        obstacles += [
            Message(
                "judgement-unanswered",
                "{risk} rests on judgement, and has no answer. Open another round, or leave it out.",
                risk=view.cell.name,
            )
            for view in panel
            if view.model.judgement_only and not view.model.judgement
        ]
    if unvalidated := sum(people[i].validated_weight is None and not people[i].removed for i in answered):
        obstacles.append(
            Plural(
                "weights-unvalidated",
                "The weight of {count:,} expert is not validated. "
                "On the Panel page, the facilitator rates them and an evaluator validates.",
                "The weight of {count:,} experts is not validated. "
                "On the Panel page, the facilitator rates them and an evaluator validates.",
                count=unvalidated,
            )
        )
    if not any(person.profile.role is Role.EVALUATOR and not person.removed for person in people.values()):
        obstacles.append(
            Message("no-evaluator", "The study has no evaluator. The facilitator adds one on the Panel page.")
        )
    return obstacles


def get_draft(user: User, study_id: int) -> Draft:
    with reading(user, study_id) as work:
        return build_draft(work)


def set_weights(
    user: User, study_id: int, cell_id: int, revision: int, weights: tuple[float, float] | None, reason: str
) -> None:
    """Set ε₁ and ε₂ apart from the panel's own weight; None returns to it."""
    with changing(user, study_id, actions.WEIGHTS_SET, reason=reason) as work:
        reason = clean_text(reason, Phrase("The reason")) if weights else ""
        if weights and not all(0 <= weight <= 1 for weight in weights):
            raise InputError(Message("weight-out-of-percent-range", "A weight lies between 0% and 100%."))
        if weights and not reason:
            raise InputError(
                Message("weights-need-reason", "Give the reason for setting the weights. The evaluator will read it.")
            )
        frequency, severity = weights or (None, None)
        revise(
            work.row(CellRow, cell_id),
            revision,
            frequency_weight=frequency,
            severity_weight=severity,
            weight_reason=reason,
        )


def set_cap(user: User, study_id: int, cell_id: int, revision: int, cap: float | None, reason: str) -> None:
    """Adopt a largest credible loss: any loss above it counts as the cap, in history's laws too."""
    with changing(user, study_id, actions.CAP_SET, reason=reason) as work:
        if cap is not None and not (cap > 0 and reason.strip()):
            raise InputError(
                Message("cap-needs-reason", "Give a cap above 0, and the reason for it. The evaluator will read it.")
            )
        revise(
            work.row(CellRow, cell_id),
            revision,
            cap=cap,
            cap_reason=clean_text(reason, Phrase("The reason")) if cap else "",
        )
        if cap is not None and cap <= study_cell(work, cell_id).threshold:
            raise InputError(
                Message(
                    "cap-below-study-threshold", "The cap must lie above the collection threshold. Give a higher cap."
                )
            )
        tally = Tally(work, AnswerRow.cell_id == cell_id)
        answers = [*tally.final(cell_id), *(tally.accepted(tally.open, cell_id) if tally.open else [])]
        told = study_cell(work, cell_id).scenario
        singles = [estimate_of(answer, work.period).mean_single_loss for answer in answers]
        highest = max([*singles, told.severity.mean if told else 0])
        if cap is not None and cap <= highest:
            single = money(highest, work.study.currency)
            raise InputError(
                Message(
                    "cap-below-answer",
                    "An expert's mean single loss, {single}, is not below the cap. Give a higher cap.",
                    single=single,
                )
            )


def set_method(user: User, study_id: int, revision: int, method: CapitalMethod) -> None:
    with reading(user, study_id) as work:
        model = method.apply(build_draft(work).model)
    compute_capital(model)  # refuses a method that does not suit the cells, before the write lock is taken
    with changing(user, study_id, actions.METHOD_CHOSEN) as work:
        work.save_section("method", method.model_dump(exclude_none=True), revision)


def influence(user: User, study_id: int) -> tuple[float, list[Influence]]:
    """The blended VaR, and what it becomes with each expert left out of the medians and the weights."""
    with reading(user, study_id) as work:
        draft, tally, people = build_draft(work), Tally(work), all_people(work)
        rows, calibration = {row.id: row for row in work.rows(CellRow)}, calibration_of(work)
        answered = [answer.expert_id for view in draft.panel for answer in tally.final(view.cell.id)]
        if not answered:
            raise InputError(
                Message("no-influence-yet", "No round has closed with an answer yet, so no expert has any influence.")
            )
        without = {
            i: tuple(
                _panel_view(view.cell, rows[view.cell.id], tally, people, calibration, i).model for view in draft.panel
            )
            for i in sorted(set(answered))
        }
    whole = blended_var(draft.model)
    figures = {i: blended_var(replace(draft.model, cells=cells)) for i, cells in without.items()}
    return whole, [Influence(people[i].name, answered.count(i), var, var - whole) for i, var in figures.items()]
