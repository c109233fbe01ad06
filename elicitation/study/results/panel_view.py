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
from elicitation.panel.tail import ReturnLoss, Tail, panel_tail, usable
from elicitation.study.access.people import Person
from elicitation.study.data.cells import StudyCell
from elicitation.study.delphi.asking import asked_about
from elicitation.study.delphi.calibration import Calibration
from elicitation.study.delphi.tally import Tally, given_of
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
    tail: Tail = ()
    if given:
        asked = asked_about(cell, tally.closed[-1])
        given = _restated(cell, asked, given, notes)
        estimate, sigma = leading_kind(given).pool(
            [one.stated for one in given], measured, calibration.options.panel_sigma
        )
        if asked.is_scenario and not asked.linked:
            estimate, sigma = _as_first_pooled(cell, Pooled(estimate, sigma), given, measured, notes)
        tail = _within_reach(panel_tail([one.tail for one in given], measured), estimate, cell.model)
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
    opinions = _opinions(model, given, measured, bool(sigma), bool(tail)) if given else ()
    if estimate and model.judgement_only:
        judgement = Judgement(estimate, 1.0, 1.0, None, opinions, tail)
        model = replace(model, severity=Lognormal(0, sigma or model.severity.log_sd), judgement=judgement)
    elif estimate and weights:
        model = replace(model, judgement=Judgement(estimate, *weights, sigma, opinions, tail))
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


def _within_reach(tail: Tail, estimate: Estimate, model: Cell) -> Tail:
    return usable(tail, estimate.frequency.yearly, model.threshold, model.lowest_cap)


def _own_tail(given: Given, model: Cell, panel_has_one: bool) -> Tail | None:
    if not given.stated_tail:
        return () if panel_has_one else None
    return _within_reach(tuple(ReturnLoss(one.years, one.loss) for one in given.tail), given.estimate, model)


def _opinions(
    model: Cell, given: list[Given], weights: list[float], with_sigma: bool, with_tail: bool
) -> tuple[Opinion, ...]:
    """The answers for the interval: sorted, with no names, and none at all where there are too few to hide among.

    One that has no say is left out. It would never be drawn, and would point to whoever has no score.
    """
    most = max(weights)
    opinions = [
        Opinion(
            one.estimate,
            round(weight / most, 2),
            one.stated.sigma if with_sigma else None,
            _own_tail(one, model, with_tail),
        )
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
