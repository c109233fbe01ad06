"""The briefing and the risk map that a study starts from. The facilitator edits both."""

from elicitation.taxonomy import CATEGORIES

# key: (title, text). {period}, {currency} and {return_period} are the study's.
SECTIONS = {
    "objective": (
        "Objective",
        "We are estimating how much capital to hold against operational losses: enough for all but {return_period}. "
        "Past losses tell part of the story. You know what has changed since, so we ask what you expect next year.",
    ),
    "participants": (
        "Who takes part",
        "Experts from the business give the estimates. The risk manager runs the rounds. Evaluators from audit and "
        "permanent control validate each expert's weight and the final result.\n"
        "The risk manager and the evaluators can see your answers. The other experts never learn who said what.",
    ),
    "risks": (
        "Risks, systems and controls",
        "The risks that you are asked about are listed below. Think of them as they are run today: with the present "
        "systems, staff and controls, and with the changes already decided.",
    ),
    "terms": (
        "Terms in plain words",
        "Event: one incident that costs money.\n"
        "Frequency: how many events happen in an average {period}. It can be a fraction: 0.5 is one in every two.\n"
        "Mean annual loss: what the events cost together in an average year, in {currency}, with the rare very bad "
        "years averaged in. It is usually more than a normal year costs.\n"
        "Median: the middle value; half lie above it and half below.\n"
        "Quartiles: the range that holds the middle half of the answers.",
    ),
    "rounds": (
        "How the rounds go",
        "For each risk you give two numbers: its frequency and its mean annual loss. We show you 1,000 simulated "
        "years that follow from them. Accept them if they look plausible; otherwise change your numbers, or strike "
        "the values that you cannot believe. You may pass on a risk that you do not know.\n"
        "After each round you see the panel's middle answer and its arguments, without names, and may revise your own. "
        "If you stay outside the middle half, we ask you why. Expect two to four rounds of about ten minutes.",
    ),
    "combining": (
        "How answers are combined",
        "The panel's view is the median of the last round. It is blended with the loss history, with a weight between "
        "10% and 75% that comes from the experts' scores.",
    ),
    "context": ("What has changed", ""),
}

# (hazard, event, impact), in the order of Basel's categories.
SITUATIONS = dict(
    zip(
        CATEGORIES,
        (
            (
                "One person can both enter and approve a payment",
                "An employee diverts funds",
                "Money lost, and the cost of the inquiry",
            ),
            ("Identity checks can be fooled", "A forged card, cheque or transfer is paid", "Customers are refunded"),
            (
                "Employment or safety rules are not followed",
                "A dismissal is contested, or someone is hurt",
                "Compensation and legal fees",
            ),
            ("Products are sold without enough advice", "Customers or a supervisor bring a claim", "Redress and fines"),
            (
                "Premises are exposed to fire, flood or vandalism",
                "A branch or its equipment is damaged",
                "Repair and replacement",
            ),
            (
                "Systems are old, or changed without enough testing",
                "A service goes down",
                "Recovery work and compensation",
            ),
            (
                "Data is keyed in by hand, under time pressure",
                "A transaction is wrong or late",
                "Corrections, penalties and write-offs",
            ),
        ),
        strict=True,
    )
)
