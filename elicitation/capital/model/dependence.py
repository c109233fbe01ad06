"""How the cells' losses go together."""

from collections.abc import Sequence, Sized
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from elicitation.distributions import Array
from elicitation.errors import InputError
from elicitation.language import Message, Plural
from elicitation.sections import AnyCase, NotNegative, Number, Section

# What is tried where a copula is only for comparison.
USUAL_CORRELATION = 0.3
DependenceKind = Literal["sum", "independent", "gaussian", "t", "frank-counts", "common-shock"]

PARAMETERS: dict[DependenceKind, tuple[str, ...]] = {
    "sum": (),
    "independent": (),
    "gaussian": ("correlation",),
    "t": ("correlation", "df"),
    "frank-counts": ("theta",),
    "common-shock": ("rate",),
}


class Dependence(Section):
    kind: Annotated[DependenceKind, AnyCase] = "sum"
    correlation: Number | list[list[Number]] | None = None
    df: Annotated[Number, Field(ge=1, le=1000)] | None = None
    theta: Annotated[Number, Field(ge=-200, le=200)] | None = None
    rate: NotNegative | None = None

    @model_validator(mode="before")
    @classmethod
    def _check_shape(cls, values: object) -> object:
        correlation = values.get("correlation") if isinstance(values, dict) else None
        rows = correlation if isinstance(correlation, list) else [[0.0 if correlation is None else correlation]]
        if not all(
            isinstance(row, list) and all(isinstance(x, int | float) and abs(x) <= 1 for x in row) for row in rows
        ):
            raise InputError(
                Message(
                    "correlation-malformed",
                    "correlation must be a number between -1 and 1, or a matrix of such numbers, row by row.",
                )
            )
        return values

    @model_validator(mode="after")
    def _check_parameters(self) -> Self:
        for name in ("correlation", "df", "theta", "rate"):
            if name in PARAMETERS[self.kind] and getattr(self, name) is None:
                raise InputError(
                    Message("dependence-needs-key", '"{kind}" needs {key}. Add it.', kind=self.kind, key=name)
                )
            if name not in PARAMETERS[self.kind] and getattr(self, name) is not None:
                raise InputError(
                    Message("dependence-takes-no-key", '"{kind}" takes no {key}. Remove it.', kind=self.kind, key=name)
                )
        return self

    @property
    def sampled(self) -> bool:
        return self.kind in ("gaussian", "t")

    def correlation_matrix(self, cells: int) -> Array:
        """The copula's matrix for this many cells. Raises `InputError` if no copula can have it."""
        if not isinstance(self.correlation, list):
            assert self.correlation is not None
            if 1 + (cells - 1) * self.correlation < -1e-12:
                raise InputError(
                    Message(
                        "correlation-impossible",
                        "A correlation of {correlation:g} between every pair of {cells} risks is impossible. "
                        "The lowest is {lowest:.3g}.",
                        correlation=self.correlation,
                        cells=cells,
                        lowest=-1 / (cells - 1),
                    )
                )
            return self.correlation + (1 - self.correlation) * np.eye(cells)
        require_square(self.correlation, cells)
        matrix = np.array(self.correlation, dtype=float)
        if not np.allclose(np.diag(matrix), 1, rtol=0, atol=1e-9):
            raise InputError(Message("matrix-diagonal", "The correlation matrix must have 1 all along its diagonal."))
        if len(uneven := np.argwhere(np.abs(matrix - matrix.T) > 1e-9)):
            row, column = uneven[0] + 1
            raise InputError(
                Message(
                    "matrix-not-symmetric",
                    "The correlation matrix must be symmetric: row {row}, column {column} has no equal twin.",
                    row=row,
                    column=column,
                )
            )
        if np.linalg.eigvalsh(matrix)[0] < -1e-9:
            raise InputError(
                Message(
                    "matrix-contradictory",
                    "The correlation matrix is not positive semi-definite: its entries contradict each other. "
                    "If A moves with B and B with C, A cannot move against C. Bring the entries nearer to 0, "
                    "or take the nearest valid matrix with --mend-correlations.",
                )
            )
        return matrix


def usual_dependences(own: Dependence, correlation: float) -> list[Dependence]:
    """From added up to independent, and then a model's own if it is another.

    Between the two stand a t copula with 4 degrees of freedom and a Gaussian one, both with this correlation.
    """
    copulas = [
        Dependence(kind="t", correlation=correlation, df=4.0),
        Dependence(kind="gaussian", correlation=correlation),
    ]
    kinds = [Dependence(), *copulas, Dependence(kind="independent")]
    return kinds if own in kinds else [*kinds, own]


def require_square(rows: Sequence[Sized], cells: int) -> None:
    if len(rows) != cells or any(len(row) != cells for row in rows):
        raise InputError(
            Plural(
                "matrix-wrong-size",
                "The correlation matrix must have {count} row of {count} number, one for each risk.",
                "The correlation matrix must have {count} rows of {count} numbers, one for each risk.",
                count=cells,
            )
        )


def frank_cdf(u: Array, v: Array, theta: float) -> Array:
    """Frank's copula, which ties two cells' counts together.

    C(u, v) = −ln(1 + (e^−θu − 1)(e^−θv − 1)/(e^−θ − 1))/θ (Frank, 1979), in a form that keeps its digits for a large θ.
    """
    if abs(theta) < 1e-9:
        return u * v
    if theta < 1:
        return -np.log1p(np.expm1(-theta * u) * np.expm1(-theta * v) / np.expm1(-theta)) / theta
    rest = np.exp(-theta * u) * -np.expm1(-theta * (1 - u)) + np.exp(-theta * v) * -np.expm1(-theta * u)
    return -(np.log(rest) - np.log(-np.expm1(-theta))) / theta
