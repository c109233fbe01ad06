"""A total loss's whole quantile function, for exceedance curves and for copulas."""

import numpy as np
from scipy import special

from elicitation.capital.engine.compound import Aggregate
from elicitation.capital.engine.remembered import remembered
from elicitation.distributions import Array
from elicitation.distributions.lattice import Lattice

# Quantiles are kept at these normal scores: from one year in 3 million at the low end to one in a billion.
SCORES = np.linspace(-5, 6, 2201)
TAILS = special.ndtr(-SCORES)
_USABLE = 0.55
_ZOOM = 6


@remembered(2_000)
def quantiles(loss: Aggregate, points: int) -> Array:
    """The loss exceeded with each probability in `TAILS`, read off lattices of ever smaller span."""
    if loss.chance_of_loss <= TAILS[-1]:
        return np.zeros(len(SCORES))
    points = 2 ** int(np.clip((points - 1).bit_length(), 12, 19))
    used = int(_USABLE * points)

    def survival(span: float) -> Array:
        lattice = Lattice(span / points, points)
        return lattice.tail(loss.gap(lattice))[:used]

    span = loss.guess(TAILS[-1]) / _USABLE
    while (tails := survival(span))[-1] > TAILS[-1] and span < 1e280:
        span *= 3
    amounts, chances = [], []
    # Down to where all is known: nearly no year, or no year with a loss, costs less.
    for zoom in range(60):
        last = zoom == 59 or tails[used // _ZOOM] >= loss.chance_of_loss * (1 - 1e-4)
        keep = slice(0 if last else used // _ZOOM, used)
        amounts.append(((np.arange(used) + 0.5) * span / points)[keep])
        chances.append(tails[keep])
        if last:
            break
        span /= _ZOOM
        tails = survival(span)
    x = np.maximum.accumulate(np.concatenate([[0.0], *reversed(amounts)]))
    falling = np.minimum.accumulate(np.concatenate([[loss.chance_of_loss], *reversed(chances)]))
    return np.interp(SCORES, -special.ndtri(np.clip(falling, 1e-15, 1 - 1e-15)), x, left=0.0)


def at_scores(table: Array, scores: Array) -> Array:
    """Linear interpolation in a table over `SCORES`. With several tables, column j of `scores` reads table j."""
    position = np.clip((scores - SCORES[0]) / (SCORES[1] - SCORES[0]), 0, len(SCORES) - 1 - 1e-9)
    index = position.astype(np.intp)
    position -= index
    if table.ndim > 1:
        index += np.arange(len(table)) * len(SCORES)
    flat = table.ravel()
    return flat[index] + position * (flat[index + 1] - flat[index])
