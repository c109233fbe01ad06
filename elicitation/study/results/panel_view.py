"""What the last round gives one cell: the panel's judgement, its weight, and the cell that follows."""

from dataclasses import dataclass, replace

from elicitation.capital.model.cells import Cell, Judgement, Opinion
from elicitation.distributions import Lognormal
from elicitation.language import Message
from elicitation.panel.answers import Given, leading_kind
from elicitation.panel.delphi import FEWEST_FOR_FEEDBACK, panel_weight
from elicitation.panel.estimate import Estimate
from elicitation.study.access.people import Person
from elicitation.study.data.cells import StudyCell
from elicitation.study.delphi.calibration import Calibration
from elicitation.study.delphi.tally import Tally, given_of
from elicitation.study.storage.schema import CellRow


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
        judgement = Judgement(estimate, 1.0, 1.0, answers=_opinions(given, measured, bool(sigma)))
        model = replace(model, severity=Lognormal(0, sigma or model.severity.log_sd), judgement=judgement)
    elif estimate and weights:
        model = replace(model, judgement=Judgement(estimate, *weights, sigma, _opinions(given, measured, bool(sigma))))
    largest = sorted(answer.largest_loss for answer in answers if answer.largest_loss)
    return PanelView(cell, len(answers), estimate, weight, own, row.weight_reason, largest, model, notes)


def _opinions(given: list[Given], weights: list[float], with_sigma: bool) -> tuple[Opinion, ...]:
    """The answers for the interval: sorted, with no names, and none at all where there are too few to hide among.

    One that has no say is left out. It would never be drawn, and would point to whoever has no score.
    """
    most = max(weights)
    opinions = [
        Opinion(one.estimate, round(weight / most, 2), one.sigma if with_sigma else None)
        for one, weight in zip(given, weights, strict=True)
        if round(weight / most, 2)
    ]
    if len(opinions) < FEWEST_FOR_FEEDBACK:
        return ()
    return tuple(
        sorted(
            opinions, key=lambda x: (x.estimate.frequency.events, x.estimate.mean_annual_loss, x.weight, x.sigma or 0)
        )
    )
