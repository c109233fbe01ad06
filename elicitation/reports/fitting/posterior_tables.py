"""Tables and sentences of the Bayesian fits: spliced laws and mixtures."""

from collections.abc import Mapping, Sequence

import numpy as np

from elicitation.capital.analysis.posterior_capital import MixtureCapital, PosteriorCapital, SplicedCapital
from elicitation.distributions import SEVERITIES
from elicitation.fitting.sample import Sample
from elicitation.fitting.samplers.averaging import SplicedFits, Variant
from elicitation.fitting.samplers.convergence import Credible
from elicitation.fitting.samplers.pooling import MixtureFit
from elicitation.reports.table import Column, Table, amount, four_digits
from elicitation.units import number, percent, round_money

_INTERVAL = Column("95% credible interval")


def _between(value: Credible) -> str:
    return f"{number(float(f'{value.low:.3g}'), 3)}\u00a0to {number(float(f'{value.high:.3g}'), 3)}"


def capital_sentence(capital: PosteriorCapital, subject: str, currency: str) -> str:
    low, high = (round_money(end, currency) for end in (capital.spread.low, capital.spread.high))
    return (
        f"{subject}, this risk's capital on history is {round_money(capital.var, currency)}. "
        f"With 95% credibility it lies between {low} and {high}."
    )


def spliced_table(result: SplicedCapital, currency: str) -> Table:
    fits = result.fits
    rows: list[tuple[object, ...]] = [
        (
            one.fit.law.title,
            fits.probabilities[name],
            one.log_evidence,
            one.dic,
            one.waic,
            four_digits(result.var.get(name)),
        )
        for name, one in fits.posteriors.items()
    ]
    rows += [(SEVERITIES[name].title, *[None] * 5) for name in fits.failures]
    remarks = [one.fit.flaw and f"Not sound. {one.fit.flaw}" for one in fits.posteriors.values()]
    remarks += [f"Not fitted. {why}" for why in fits.failures.values()]
    columns = [Column("Law"), Column("Probability", "percent")]
    columns += [Column(title, "tenths") for title in ("Log evidence", "DIC", "WAIC")]
    note = "Higher evidence is better, and lower DIC and WAIC. Each capital is at that law's posterior means."
    return Table("Spliced laws", [*columns, amount("Capital", currency)], rows, note=note).remarked(remarks)


def spliced_parameters_table(fits: SplicedFits) -> Table:
    rows = [
        (one.fit.law.title, name, four_digits(value.mean), _between(value))
        for one in fits.posteriors.values()
        for name, value in one.intervals.items()
    ]
    note = f"1,000 particles, seed {fits.seed}. The priors are on amounts divided by {number(fits.prior.unit)}."
    columns = [Column("Law"), Column("Parameter"), Column("Posterior mean", "number"), _INTERVAL]
    return Table("Posteriors", columns, rows, note=note)


def quantiles_table(fits: SplicedFits, currency: str) -> Table:
    rows = [
        (f"1 in {number(1 / (1 - level))}", four_digits(one.mean), _between(one))
        for level, one in fits.quantiles.items()
    ]
    columns = [Column("Exceeded by"), amount("Recorded loss", currency), _INTERVAL]
    return Table("Single losses, averaged over laws and parameters", columns, rows)


def variants_table(title: str, first: str, variants: Sequence[Variant], currency: str) -> Table:
    def likeliest(one: Variant) -> str:
        name = max(one.probabilities, key=one.probabilities.__getitem__)
        return f"{SEVERITIES[name].title.split()[0]}, {percent(one.probabilities[name], 0)}"

    rows = [
        (
            one.label,
            one.losses,
            likeliest(one),
            round(one.alpha.mean, 2),
            _between(one.alpha),
            four_digits(one.severe.mean),
            _between(one.severe),
        )
        for one in variants
    ]
    columns = [
        Column(first),
        Column("Losses", "count"),
        Column("Likeliest body"),
        Column("Tail index", "number"),
        _INTERVAL,
    ]
    return Table(title, [*columns, amount("Loss of 1 in 100", currency), _INTERVAL], rows)


def sensitivity_sentence(severe: Sequence[Credible]) -> str:
    """The first is under the prior that was used."""
    moved = max(abs(one.mean / severe[0].mean - 1) for one in severe)
    verdict = (
        "The data, not the priors, decide."
        if moved < 0.1
        else "The priors matter here: the data are too few to decide."
    )
    return f"Other priors move the loss of 1 in 100 by at most {percent(moved, 0)}. {verdict}"


def components_table(mixture: MixtureFit, currency: str) -> Table:
    own = mixture.sources[0]
    rows = [
        (
            str(i + 1),
            four_digits(law.median),
            round(law.log_sd, 2),
            own.weights[i],
            *(one.members[i] for one in mixture.sources),
        )
        for i, law in enumerate(mixture.law.components)
    ]
    columns = [Column("Component"), amount("Typical loss", currency), Column("Spread (σ)", "number")]
    columns += [Column("The firm's weight", "percent"), *(Column(one.name, "count") for one in mixture.sources)]
    note = "The columns on the right count each source's losses in each component. Only the firm's own set its weights."
    return Table("Components", columns, rows, note=note)


def with_and_without_table(result: MixtureCapital, currency: str) -> Table:
    rows = [
        (
            title,
            one.components,
            capital and four_digits(capital.var),
            capital and _between(capital.spread),
        )
        for title, one, capital in (
            ("With the external losses", result.pooled, result.capital),
            ("Without them", result.alone, result.capital_alone),
        )
        if one
    ]
    columns = [Column("Fit"), Column("Components", "count"), amount("Capital", currency), _INTERVAL]
    remarks = [one.fit.flaw for one in (result.pooled, result.alone) if one]
    return Table("With and without external losses", columns, rows).remarked(remarks)


def mixture_parameters_table(mixture: MixtureFit) -> Table:
    rows = [
        (one.name, four_digits(one.value.mean), _between(one.value), round(one.r_hat, 3), one.effective_size)
        for one in mixture.parameters
    ]
    columns = [Column("Parameter"), Column("Posterior mean", "number"), _INTERVAL, Column("R-hat", "number")]
    note = (
        f"{len(mixture.traces)} chains of {mixture.sweeps:,} sweeps, the first quarter dropped; seed {mixture.seed}. "
        f"BIC for 1 to {len(mixture.bic)} components: {'; '.join(number(round(bic)) for bic in mixture.bic)}."
    )
    return Table("Posteriors", [*columns, Column("Effective size", "count")], rows, note=note)


def mixture_priors_table(mixture: MixtureFit, currency: str) -> Table:
    truncated = bool(mixture.sources[0].threshold)
    rows = [
        (one.label, four_digits(one.severe.mean), _between(one.severe), *([one.below.mean] if truncated else []))
        for one in mixture.sensitivity
    ]
    columns = [Column("Prior"), amount("Loss of 1 in 100", currency), _INTERVAL]
    return Table(
        "Sensitivity to the priors", columns + [Column("Share below the threshold", "percent")] * truncated, rows
    )


def groups_table(mixture: MixtureFit, samples: Mapping[str, Sample], currency: str) -> Table:
    """Each loss with its component. `samples` are by the source's name."""
    rows: list[tuple[object, ...]] = []
    for i, source in enumerate(mixture.sources):
        amounts = samples[source.name].amounts
        rows += zip(
            [source.name] * len(amounts), *map(np.ndarray.tolist, (amounts, *mixture.groups(i, amounts))), strict=True
        )
    columns = [Column("Source"), amount("Loss, as scaled", currency), Column("Component", "count")]
    return Table("Each loss's group", [*columns, Column("Probability", "percent")], rows)
