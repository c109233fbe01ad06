"""The briefing and the risk map that a study starts from. The facilitator edits both."""

from elicitation.language import Phrase, joined
from elicitation.taxonomy import CATEGORIES
from elicitation.units import Period, return_period

TITLES: dict[str, str] = {
    "objective": Phrase("Objective"),
    "participants": Phrase("Who takes part"),
    "risks": Phrase("Risks, systems and controls"),
    "terms": Phrase("Terms in plain words"),
    "rounds": Phrase("How the rounds go"),
    "combining": Phrase("How answers are combined"),
    "context": Phrase("What has changed"),
}
_FREQUENCY = {
    Period.YEAR: Phrase(
        "Frequency: how many events happen in an average year. It can be a fraction: 0.5 is one in every two."
    ),
    Period.HALF_YEAR: Phrase(
        "Frequency: how many events happen in an average half-year. It can be a fraction: 0.5 is one in every two."
    ),
    Period.QUARTER: Phrase(
        "Frequency: how many events happen in an average quarter. It can be a fraction: 0.5 is one in every two."
    ),
    Period.MONTH: Phrase(
        "Frequency: how many events happen in an average month. It can be a fraction: 0.5 is one in every two."
    ),
}


def default_texts(period: Period, currency: str, level: float) -> dict[str, str]:
    """Each section of the briefing, by its key in `TITLES`, for a study with these settings."""
    paragraphs = {
        "objective": [
            Phrase(
                "We are estimating how much capital to hold against operational losses: "
                "enough for all but {return_period}. Past losses tell part of the story. "
                "You know what has changed since, so we ask what you expect next year.",
                return_period=return_period(level),
            )
        ],
        "participants": [
            Phrase(
                "Experts from the business give the estimates. The risk manager runs the rounds. "
                "Evaluators from audit and permanent control validate each expert's weight and the final result."
            ),
            Phrase(
                "The risk manager and the evaluators can see your answers. The other experts never learn who said what."
            ),
        ],
        "risks": [
            Phrase(
                "The risks that you are asked about are listed below. Think of them as they are run today: "
                "with the present systems, staff and controls, and with the changes already decided."
            )
        ],
        "terms": [
            Phrase("Event: one incident that costs money."),
            _FREQUENCY[period],
            Phrase(
                "Ordinary year: what the events cost together in a middling year, in {currency}. "
                "Half of the years cost more.",
                currency=currency,
            ),
            Phrase(
                "Long-run average, or mean annual loss: the same with the rare very bad years averaged in. "
                "It is more than an ordinary year costs."
            ),
            Phrase("Median: the middle value; half lie above it and half below."),
            Phrase("Quartiles: the range that holds the middle half of the answers."),
        ],
        "rounds": [
            Phrase(
                "For each risk you say how many events you expect and what they cost, or simply that it is as before. "
                "You may also be asked for its largest losses. "
                "We show you 1,000 simulated years that follow. Accept them if they look plausible; "
                "otherwise change your numbers, or strike the values that you cannot believe. "
                "You may pass on a risk that you do not know."
            ),
            Phrase(
                "After each round you see the panel's middle answer and its arguments, without names, "
                "and may revise your own. If you stay outside the middle half, we ask you why. "
                "Expect two to four rounds of about ten minutes."
            ),
        ],
        "combining": [
            Phrase(
                "The panel's view is the median of the last round. It is blended with the loss history, "
                "with a weight between 10% and 75% that comes from the experts' scores."
            )
        ],
    }
    return {key: joined(lines, "\n") for key, lines in paragraphs.items()} | {"context": ""}


# (hazard, event, impact), in the order of Basel's categories.
SITUATIONS: dict[str, tuple[str, str, str]] = dict(
    zip(
        CATEGORIES,
        (
            (
                Phrase("One person can both enter and approve a payment"),
                Phrase("An employee diverts funds"),
                Phrase("Money lost, and the cost of the inquiry"),
            ),
            (
                Phrase("Identity checks can be fooled"),
                Phrase("A forged card, cheque or transfer is paid"),
                Phrase("Customers are refunded"),
            ),
            (
                Phrase("Employment or safety rules are not followed"),
                Phrase("A dismissal is contested, or someone is hurt"),
                Phrase("Compensation and legal fees"),
            ),
            (
                Phrase("Products are sold without enough advice"),
                Phrase("Customers or a supervisor bring a claim"),
                Phrase("Redress and fines"),
            ),
            (
                Phrase("Premises are exposed to fire, flood or vandalism"),
                Phrase("A branch or its equipment is damaged"),
                Phrase("Repair and replacement"),
            ),
            (
                Phrase("Systems are old, or changed without enough testing"),
                Phrase("A service goes down"),
                Phrase("Recovery work and compensation"),
            ),
            (
                Phrase("Data is keyed in by hand, under time pressure"),
                Phrase("A transaction is wrong or late"),
                Phrase("Corrections, penalties and write-offs"),
            ),
        ),
        strict=True,
    )
)
