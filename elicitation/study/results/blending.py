"""A study -> its model: the panel's judgement and weight for each cell, and the method of the capital."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Annotated

from pydantic import Field

from elicitation.capital.analysis.result import compute_capital
from elicitation.capital.analysis.what_if import blended_var
from elicitation.capital.model.cells import SEED, Convention, Extremes, Model, Records, Scenarios, Uncertainty
from elicitation.capital.model.correlations import rearranged
from elicitation.capital.model.dependence import Dependence
from elicitation.capital.model.model_file import dump_model
from elicitation.errors import Conflict, InputError
from elicitation.language import Message, Phrase, Plural
from elicitation.sections import Section
from elicitation.study.access.people import all_people
from elicitation.study.access.work import FACILITATOR, User, Work, changing, clean_text, reading, revise
from elicitation.study.assumptions import assumptions_of
from elicitation.study.audit import actions
from elicitation.study.audit.recording import last_entry
from elicitation.study.audit.rewinding import as_validated, is_substantive, result_of
from elicitation.study.data.cells import Basis, StudyCell, study_cells
from elicitation.study.data.following import CORRELATED
from elicitation.study.data.histories import current_history, restatement_of
from elicitation.study.delphi.calibration import calibration_of
from elicitation.study.delphi.tally import Tally
from elicitation.study.results.draft_notes import draft_warnings, obstacles_to_validation
from elicitation.study.results.panel_view import PanelView, panel_view
from elicitation.study.results.replies import Replies, replies_of, save_reply
from elicitation.study.results.sending_back import objections
from elicitation.study.storage.schema import CellRow
from elicitation.taxonomy import CellKey
from elicitation.units import number

_FEWEST_LETTERS = 8


class CapitalMethod(Section):
    convention: Convention = "annual"
    uncertainty: Uncertainty = "none"
    dependence: Dependence = Dependence()
    seed: Annotated[int, Field(ge=0)] = SEED
    scenarios: Scenarios = "apart"

    def apply(self, model: Model) -> Model:
        return replace(model, **dict(self))


@dataclass(frozen=True)
class Draft:
    """The study as it stands. `obstacles` keep it from being validated, and so does a grave finding with no answer.

    `last_change` is the number and the hash of the last audit entry that could change it.
    """

    model: Model
    panel: list[PanelView]
    obstacles: list[str]
    method_revision: int
    replies: Replies
    last_change: tuple[int, str]

    @property
    def digest(self) -> str:
        """Of all that an evaluator signs. It starts with the entry's number, from which `what_moved` reads on."""
        number, head = self.last_change
        return f"{number}-{hashlib.sha256((head + dump_model(self.model)).encode()).hexdigest()[:32]}"


@dataclass(frozen=True)
class Influence:
    expert: str
    cells: int
    var: float
    change: float

    def to_dict(self) -> dict[str, str | float]:
        return {"name": self.expert, "cells": self.cells, "var": self.var, "change": self.change}


def _elsewhere(cells: list[StudyCell]) -> dict[CellKey, Extremes]:
    found = {}
    for cell in cells:
        if cell.basis is Basis.JUDGEMENT and cell.fit and cell.fit.count:
            largest = float(cell.fit.sample.amounts[-1])
            found[cell.key] = Extremes(largest, max(cell.fit.yearly_totals.values(), default=largest))
        elif cell.basis is Basis.SCENARIO and cell.origin_loss:
            found[cell.key] = Extremes(cell.origin_loss, cell.origin_loss)
    return found


def _correlations_followed(work: Work, model: Model) -> Model:
    """A matrix follows its risks as they come and go. One from before release 0.8.0 is known only by its size."""
    matrix, section = model.dependence.correlation, work.section(CORRELATED)
    names = [cell.key.name for cell in model.cells]
    if not (isinstance(matrix, list) and names):
        return model
    given_for = section.body["risks"] if section else names if len(names) == len(matrix) else []
    if given_for == names:
        return model
    places = [given_for.index(name) if name in given_for else None for name in names]
    rows, mean = rearranged(matrix, places)
    said = Plural(
        "correlations-not-given",
        "The correlation matrix was not given for {count:,} risk, which takes its mean of {mean}. "
        "Check it under Capital, Method.",
        "The correlation matrix was not given for {count:,} risks, which take its mean of {mean}. "
        "Check it under Capital, Method.",
        count=places.count(None),
        mean=number(mean),
    )
    dependence = model.dependence.model_copy(update={"correlation": rows})
    return replace(model, dependence=dependence, warnings=(*model.warnings, *[said] * (None in places)))


def build_draft(work: Work) -> Draft:
    tally, people, cells = Tally.of_final(work), all_people(work), study_cells(work)
    rows, calibration = {row.id: row for row in work.rows(CellRow)}, calibration_of(work)
    panel = [panel_view(cell, rows[cell.id], tally, people, calibration) for cell in cells if cell.model]
    section = work.section("method")
    warnings = draft_warnings(work, tally, cells, panel, calibration)
    history, records = current_history(work), None
    restatement, unrestated = restatement_of(work, history)
    if history:
        fits = {cell.key: cell.fit for cell in cells if cell.fit and cell.model and cell.basis is Basis.HISTORY}
        records = Records(history.losses, history.window, work.period, restatement, fits, _elsewhere(cells))
        warnings += restatement.notes(history.losses, history.window, work.study.threshold, work.study.currency)
    model = Model(
        tuple(view.model for view in panel),
        work.study.currency,
        work.study.level,
        warnings=(*filter(None, [unrestated]), *warnings),
        largest_loss=assumptions_of(work).largest_loss,
        records=records,
    )
    model = _correlations_followed(work, CapitalMethod.model_validate(section.body if section else {}).apply(model))
    obstacles = [*filter(None, [unrestated]), *obstacles_to_validation(tally, people, cells, panel, calibration)]
    obstacles += objections(work)
    last_change = last_entry(work.session, work.study.id, is_substantive())
    return Draft(model, panel, obstacles, section.revision if section else 0, replies_of(work), last_change)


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


def answer_finding(user: User, study_id: int, mark: str, text: str) -> None:
    """Say in writing why the finding with this mark may stand. An empty text takes the answer back."""
    with reading(user, study_id, FACILITATOR) as work:
        model = build_draft(work).model
    finding = next((one for one in compute_capital(model).findings if one.mark == mark), None)
    if finding is None:
        raise Conflict(Message("finding-gone", "That finding has changed, or is gone. Look at the findings again."))
    with changing(user, study_id, actions.FINDING_ANSWERED, reason=text) as work:
        text = clean_text(text, Phrase("The answer"))
        takes_back = not text and any(reply.mark == mark for reply in replies_of(work).given)
        if sum(map(str.isalnum, text)) < _FEWEST_LETTERS and not takes_back:
            raise InputError(Message("answer-too-short", "Say why in a sentence. The evaluator will read it."))
        save_reply(work, finding, text)


def set_method(user: User, study_id: int, revision: int, method: CapitalMethod) -> None:
    with reading(user, study_id) as work:
        model = method.apply(build_draft(work).model)
    compute_capital(model)  # refuses a method that does not suit the cells, before the write lock is taken
    with changing(user, study_id, actions.METHOD_CHOSEN) as work:
        work.save_section("method", method.model_dump(exclude_none=True), revision)
        if isinstance(method.dependence.correlation, list):
            section, risks = work.section(CORRELATED), [str(cell.key.name) for cell in model.cells]
            work.save_section(CORRELATED, {"risks": risks}, section.revision if section else 0)


def influence(user: User, study_id: int, version: int | None = None) -> tuple[float, list[Influence]]:
    """The blended VaR, and what it becomes with each expert left out of the medians and the weights.

    It is that of a validated version, or else of the study as it stands.
    """
    with reading(user, study_id) as today, as_validated(today, result_of(today, version)) as work:
        draft = build_draft(work)
        found = influences(work, draft, blended_var)
    if not found:
        raise InputError(
            Message("no-influence-yet", "No round has closed with an answer yet, so no expert has any influence.")
        )
    return blended_var(draft.model), found


def influences(work: Work, draft: Draft, total: Callable[[Model], float]) -> list[Influence]:
    """`total` gives a model's VaR."""
    tally, people = Tally.of_final(work), all_people(work)
    rows, calibration = {row.id: row for row in work.rows(CellRow)}, calibration_of(work)
    answered = [{answer.expert_id for answer in tally.final(view.cell.id)} for view in draft.panel]
    found, whole = [], total(draft.model) if any(answered) else 0.0
    for i in sorted(set[int]().union(*answered)):
        cells = tuple(
            panel_view(view.cell, rows[view.cell.id], tally, people, calibration, i).model if i in who else view.model
            for view, who in zip(draft.panel, answered, strict=True)
        )
        var = total(replace(draft.model, cells=cells))
        found.append(Influence(people[i].name, sum(i in who for who in answered), var, var - whole))
    return found
