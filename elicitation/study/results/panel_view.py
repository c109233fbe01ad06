"""What the last round gives one cell: the panel's judgement, its weight, and the cell that follows."""

import math
from dataclasses import dataclass, replace

from elicitation.capital.model.cells import Cell, Judgement, Opinion
from elicitation.distributions import Lognormal
from elicitation.language import Message
from elicitation.panel.answers import Answer, Asked, Given, leading_kind
from elicitation.panel.answers.answer import Pooled
from elicitation.panel.delphi import FEWEST_FOR_FEEDBACK, panel_weight
from elicitation.panel.estimate import Estimate
from elicitation.panel.scenario import Scenario
from elicitation.panel.tail import panel_tail
from elicitation.study.access.people import Person
from elicitation.study.data.cells import StudyCell
from elicitation.study.delphi.asking import asked_about
from elicitation.study.delphi.calibration import Calibration
from elicitation.study.delphi.tally import Tally, given_of
from elicitation.study.results.panel_tail import contrary_note, with_tail
from elicitation.study.storage.schema import CellRow
from elicitation.units import round_money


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


def panel_view(
    cell: StudyCell, row: CellRow, tally: Tally, people: dict[int, Person], calibration: Calibration, without: int = 0
) -> PanelView:
    """A cell with the last round's judgement. `without` is an expert to leave out, to see their influence."""
    assert cell.model
    answers = [answer for answer in tally.final(cell.id) if answer.expert_id != without]
    notes: list[str] = []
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
        asked = asked_about(cell, tally.standing(cell.id)[-1])
        given = _restated(cell, asked, given, notes)
        estimate, sigma = leading_kind(given).pool(
            [one.stated for one in given], measured, calibration.options.panel_sigma
        )
        if asked.is_scenario and not asked.linked:
            estimate, sigma = _as_first_pooled(cell, Pooled(estimate, sigma), given, measured, notes)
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
        model, weights = replace(model, severity=Lognormal(0, sigma or model.severity.log_sd)), (1.0, 1.0)
    if estimate and weights:
        judgement = Judgement(estimate, *weights, None if model.judgement_only else sigma)
        judgement, contrary = with_tail(model, judgement, panel_tail([one.tail for one in given], measured))
        notes += [contrary_note(cell.name, one) for one in contrary if one.stated][-1:]
        opinions = _opinions(model, judgement, given, measured, bool(sigma))
        model = replace(model, judgement=replace(judgement, answers=opinions))
    largest = sorted(answer.largest_loss for answer in answers if answer.largest_loss)
    return PanelView(cell, len(answers), estimate, weight, own, row.weight_reason, largest, model, notes)


def _restated(cell: StudyCell, asked: Asked, given: list[Given], notes: list[str]) -> list[Given]:
    """An answer is kept as it was stated, so what it comes to follows a law that has changed since the round."""
    restated = [one.restated(asked) for one in given]
    if [one.estimate for one in restated] != [one.estimate for one in given]:
        notes.append(
            Message(
                "answers-restated",
                "{risk}: its fitted history has changed since the round. Answers that were given as before, or by an "
                "ordinary year or a typical loss, now rest on the new one.",
                risk=cell.name,
            )
        )
    return restated


def _as_first_pooled(
    cell: StudyCell, meant: Pooled, given: list[Given], weights: list[float], notes: list[str]
) -> Pooled:
    """A scenario in a round that an earlier release opened, which took the medians of the rate, the mean and σ."""
    first = Answer.pool([one.stated for one in given], weights, with_sigma=True)
    if first.sigma and meant.sigma and first.estimate.frequency.events:
        counted, said = (Scenario.of(one.estimate, one.sigma or 0).typical for one in (first, meant))
        if not math.isclose(counted, said, rel_tol=0.1):
            notes.append(
                Message(
                    "scenario-first-pooled",
                    "{risk}: its round was opened by an earlier release, so its typical loss counts as {counted}, "
                    "where the experts' median is {said}. Open and close another round to put that right.",
                    risk=cell.name,
                    counted=round_money(counted),
                    said=round_money(said),
                )
            )
    return first


def _opinion(model: Cell, panel: Judgement, given: Given, weight: float, with_sigma: bool) -> Opinion:
    own = Opinion(given.estimate, weight, given.stated.sigma if with_sigma else None, () if panel.tail else None)
    return replace(own, tail=with_tail(model, panel.of_one(own), given.tail)[0].tail) if given.stated_tail else own


def _opinions(
    model: Cell, panel: Judgement, given: list[Given], weights: list[float], with_sigma: bool
) -> tuple[Opinion, ...]:
    """The answers for the interval: sorted, with no names, and none at all where there are too few to hide among.

    One that has no say is left out. It would never be drawn, and would point to whoever has no score.
    """
    most = max(weights)
    opinions = [
        _opinion(model, panel, one, round(weight / most, 2), with_sigma)
        for one, weight in zip(given, weights, strict=True)
        if round(weight / most, 2)
    ]
    if len(opinions) < FEWEST_FOR_FEEDBACK:
        return ()
    return tuple(
        sorted(
            opinions,
            key=lambda x: (
                x.estimate.frequency.events,
                x.estimate.mean_annual_loss,
                x.weight,
                x.sigma or 0,
                x.tail or (),
            ),
        )
    )
