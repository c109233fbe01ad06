"""The board's risk appetite, as it is entered. `analysis.cascade` shares it out."""

from typing import Annotated, Literal

from elicitation.sections import AnyCase, Positive, Section

# How capital is allocated: in proportion to VaR or to ES, or by Euler contribution.
Rule = Literal["var", "es", "euler"]


class Appetite(Section):
    """`tolerances` and `limits` override the cascade, by the name of a business line or a cell."""

    amount: Positive
    allocation: Annotated[Rule, AnyCase] = "var"
    tolerances: dict[str, Positive] = {}
    limits: dict[str, Positive] = {}
