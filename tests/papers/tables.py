"""What a reproduced table is made of, and the way to the product's capital."""

from collections.abc import Callable
from dataclasses import dataclass

import tomli_w

from elicitation import compute_capital
from elicitation.capital.model.model_file import parse_model


def number(text):
    return float(text.replace(",", "").replace("−", "-"))


def written(value, digits):
    return f"{value:z,.{digits}f}".replace("-", "−")


@dataclass(frozen=True)
class Figure:
    """Ours must be `within` that much of theirs. Where the paper is wrong or silent, it is held to `right` instead.

    `right` is found by another route. `drift` is how far a sampled figure may move from one machine to another.
    """

    theirs: float | None
    ours: float
    digits: int
    within: float
    right: float | None = None
    drift: float = 0.0

    @property
    def disputed(self):
        return self.theirs is not None and self.right is not None

    def __str__(self):
        theirs = "" if self.theirs is None else f"{written(self.theirs, self.digits)} / "
        return f"{theirs}**{written(self.ours, self.digits)}**{' †' * self.disputed}"


def printed(theirs, ours, digits=2):
    """Ours rounds to the printed digits, but for a figure that lies on the edge between two."""
    return Figure(theirs, ours, digits, 0.52 * 10**-digits)


@dataclass(frozen=True)
class Table:
    """`rows` gives lists of texts and figures. It takes the folder of the public data, if the table `needs_data`."""

    title: str
    columns: tuple[str, ...]
    rows: Callable
    note: str
    needs_data: bool = False
    slow: bool = False


@dataclass(frozen=True)
class Paper:
    title: str
    introduction: str
    tables: tuple[Table, ...]


def table(title, columns, note, **options):
    return lambda rows: Table(title, tuple(columns), rows, note, **options)


def risk(rate, law, **parameters):
    return {"frequency": {"law": "poisson", "mean": rate}, "severity": {"law": law, **parameters}}


def model(risks, **settings):
    """Read from the text of a model file, as a user's is."""
    cells = [{"category": f"Risk {place}", **one} for place, one in enumerate(risks, 1)]
    return parse_model(tomli_w.dumps({"format": 1, **settings, "cell": cells}))


def capital(risks, **settings):
    return compute_capital(model(risks, **settings)).final
