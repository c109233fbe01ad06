"""Synthetic loss files, and models on them."""

import datetime as dt

import numpy as np

from elicitation import load_model


def steady(count=300, seed=1, sigma=1.2, years=(2015, 2024)):
    """Rows of a day and an amount."""
    rng, first = np.random.default_rng(seed), dt.date(years[0], 1, 1)
    days = rng.integers((dt.date(years[1], 12, 31) - first).days + 1, size=count)
    amounts = rng.lognormal(9, sigma, count).round(2).tolist()
    return [(first + dt.timedelta(int(day)), amount) for day, amount in zip(days, amounts, strict=True)]


def model_on(folder, rows, keys="", rest=""):
    """A row's third value is its category. `keys` go under losses."""
    lines = [f"{day},{amount},{category[0] if category else 'A'}" for day, amount, *category in rows]
    (folder / "losses.csv").write_text("\n".join(["Date,Amount,Category", *lines]))
    (folder / "model.toml").write_text(f'format = 1\nlosses = {{ file = "losses.csv"{keys and ", "}{keys} }}\n{rest}')
    return load_model(folder / "model.toml")
