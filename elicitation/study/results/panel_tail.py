"""The tail that a cell's blend takes from a panel, or from one of its experts."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from elicitation.capital.model.blend import tail_pulls
from elicitation.capital.model.cells import Cell, Judgement
from elicitation.errors import InputError
from elicitation.language import Message
from elicitation.panel.tail import ReturnLoss, TailFigure, usable
from elicitation.units import number, round_money


def with_tail(cell: Cell, judgement: Judgement, figures: Sequence[TailFigure]) -> tuple[Judgement, list[TailFigure]]:
    """The judgement with those of the figures that do what was meant, and the others.

    Resized losses are blended by a power, and a tail by a mean of rates, which is heavier. So a figure a little below
    what the other figures imply would raise capital. It is left out, as is a higher one that would lower it.
    """
    said = tuple(ReturnLoss(one.years, one.loss) for one in figures)
    tail = usable(said, judgement.estimate.frequency.yearly, cell.threshold, cell.lowest_cap)
    by_years, contrary = {one.years: one for one in figures}, []
    with suppress(InputError):  # the blend itself says why it cannot take this judgement
        pulls = tail_pulls(replace(cell, judgement=replace(judgement, tail=tail))) if tail else []
        for figure, pull in zip((by_years[one.years] for one in tail), pulls, strict=True):
            raised = figure.loss > figure.plain * (1 + 1e-9)
            contrary += [figure] if pull == (-1 if raised else 1) else []
    left_out = {one.years for one in contrary}
    return replace(judgement, tail=tuple(one for one in tail if one.years not in left_out)), contrary


def contrary_note(risk: str, figure: TailFigure) -> str:
    return Message(
        "tail-figure-left-out",
        "{risk}: the panel puts the loss exceeded once in {years} years at {loss}, where its other figures imply "
        "{plain}. Blending that would move capital the opposite way, so it is left out.",
        risk=risk,
        years=number(figure.years),
        loss=round_money(figure.loss),
        plain=round_money(figure.plain),
    )
