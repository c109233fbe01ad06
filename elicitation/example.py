"""The worked example: the retail bank of Habachi and Benbachir, with a synthetic loss history.

The parameters and judgements are the paper's (its tables 6 to 9). No loss here is real.
"""

import datetime as dt
from dataclasses import dataclass

import numpy as np
from scipy import special

from elicitation.language import Phrase
from elicitation.losses.window import Window
from elicitation.units import Period

NAME = Phrase("Worked example: retail bank (synthetic data)")
CURRENCY = "MAD"
LINE = "Retail banking"  # untranslated: Basel's name is the key
PERIOD = Period.HALF_YEAR
WINDOW = Window(dt.date(2001, 1, 1), dt.date(2024, 12, 31))
WEIGHT = 0.25
ACTIVITY_LEVEL = 4.5e9


@dataclass(frozen=True)
class PaperCell:
    category: str
    frequency: float
    mu: float
    sigma: float
    expert_frequency: float
    expert_annual_loss: float


# untranslated: Basel's names are the keys
CELLS = (
    PaperCell("Internal fraud", 7.12, 11.52, 2.49, 3.5, 33_445_000),
    PaperCell("External fraud", 38.72, 8.08, 2.49, 5.8, 5_289_000),
    PaperCell("Employment practices and workplace safety", 2.92, 12.14, 0.35, 3.4, 1_915_000),
    PaperCell("Clients, products and business practices", 3.17, 9.84, 2.09, 4.07, 2_546_000),
    PaperCell("Damage to physical assets", 52.96, 8.59, 1.49, 54.6, 2_640_000),
    PaperCell("Business disruption and system failures", 11.87, 7.51, 1.58, 14.3, 352_000),
    PaperCell("Execution, delivery and process management", 10.57, 10.60, 1.67, 11.5, 21_313_000),
)


# untranslated: a data file, the same in every language
def losses_csv() -> bytes:
    """Losses whose logarithms have exactly the paper's mean and spread, at random dates in the window."""
    rng = np.random.default_rng(2019)
    days = (WINDOW.end - WINDOW.start).days + 1
    rows = []
    for cell in CELLS:
        count = round(cell.frequency * WINDOW.periods(PERIOD))
        scores = special.ndtri((np.arange(count) + rng.random(count)) / count)
        amounts = np.exp(cell.mu + cell.sigma * (scores - scores.mean()) / scores.std())
        rows += [(int(rng.integers(days)), cell.category, amount) for amount in amounts]
    lines = [
        f'SYN-{number:05d},{WINDOW.start + dt.timedelta(day)},{LINE},"{category}",{amount:.2f},synthetic\n'
        for number, (day, category, amount) in enumerate(sorted(rows), 1)
    ]
    return "".join([f"Event ID,Date,Business line,Category,Loss ({CURRENCY}),Source\n", *lines]).encode()


# untranslated: a data file, the same in every language
def model_toml() -> str:
    """The model file that fits those losses and blends them with the paper's judgements."""
    cells = [
        f'[[cell]]\ncategory = "{cell.category}"\nbusiness_line = "{LINE}"\nexpert = {{ '
        f"frequency = {cell.expert_frequency}, mean_annual_loss = {cell.expert_annual_loss:_}, weight = {WEIGHT} }}\n"
        for cell in CELLS
    ]
    head = (
        "# The retail bank of Habachi and Benbachir. The losses are synthetic; the judgements are the paper's.\n"
        f'format = 1\ncurrency = "{CURRENCY}"\nlevel = 0.999\n'
        f'losses = {{ file = "losses.csv", period = "{PERIOD}", start = "{WINDOW.start}", end = "{WINDOW.end}" }}\n'
    )
    return "\n".join([head, *cells])
