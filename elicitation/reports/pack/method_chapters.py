"""The validator's chapters on how the result was reached: the method, what was chosen by hand, and the seeds."""

from collections.abc import Iterator

from elicitation import __version__
from elicitation.capital.analysis.drawn_cells import DRAWS
from elicitation.distributions import TwoPart
from elicitation.fitting.goodness import BOOTSTRAP
from elicitation.fitting.runner import SEED
from elicitation.language import Phrase, Plural, about, time_of_day
from elicitation.reports.capital import capital_tables, version_tables
from elicitation.reports.capital.capital_tables import RISK
from elicitation.reports.fitting import fit_tables
from elicitation.reports.pack.parts import Part
from elicitation.reports.table import Column, Table
from elicitation.study.results.dossier import Dossier, Showing
from elicitation.units import money, percent

_METHOD = (
    Phrase(
        "A risk's yearly loss is the sum of a random number of random losses. The laws of both are fitted to the loss "
        "history. The panel's judgement is the medians of the last closed round, and its weight ε is the mean of the "
        "validated weights of those who answered."
    ),
    Phrase(
        "The blend is a posterior mean, under a gamma prior on the frequency and a normal prior on the logarithm of "
        "the median loss: λ = ε₁·λ(experts) + (1 − ε₁)·λ(history), and every loss is scaled by c to the power ε₂, "
        "where c brings history's mean single loss to the panel's."
    ),
    Phrase(
        "Each VaR is computed by the fast Fourier transform, on a lattice that is refined until its error bound holds."
    ),
    Phrase(
        "An interval is the 5% and 95% points of the VaR over {draws} draws of all that was estimated: the rate, every "
        "parameter of the law of sizes, and one expert's answer in the place of the panel's.",
        draws=DRAWS,
    ),
)


def override_parts(dossier: Dossier) -> Iterator[Part]:
    """Every law, cap and weight that was chosen by hand, with its reason."""
    currency, views = dossier.showing.study.currency, {view.cell.id: view for view in dossier.panel}
    rows: list[tuple[str, str, str]] = []
    assumed = dossier.assumptions
    usual = ("history", "poisson", assumed.severity, "likelihood")
    if assumed.largest_loss:
        largest = Phrase("Largest possible loss of {cap}", cap=money(assumed.largest_loss, currency))
        rows.append((Phrase("All risks"), largest, assumed.largest_reason))
    for cell in dossier.cells:
        chosen = []
        if cell.reason or (cell.basis, cell.frequency_law, cell.severity_law, cell.method) != usual:
            basis = fit_tables.rests_on(cell)
            chosen.append((about(basis, cell.scenario.sentence(currency)) if cell.scenario else basis, cell.reason))
        if cell.law_cap:
            chosen.append(
                (Phrase("History's law capped at {cap}", cap=money(cell.law_cap, currency)), cell.law_cap_reason)
            )
        if cell.cap:
            chosen.append(
                (Phrase("Single losses capped at {cap}, in the blend", cap=money(cell.cap, currency)), cell.cap_reason)
            )
        if (view := views.get(cell.id)) and view.weights:
            frequency, size = (percent(weight, 0) for weight in view.weights)
            what = Phrase("Weights set to {frequency} on frequency and {size} on size", frequency=frequency, size=size)
            chosen.append((what, view.reason))
        rows += [(cell.name, what, why or Phrase("None given")) for what, why in chosen]
    yield (
        Table(Phrase("Overrides"), [RISK, Column(Phrase("Choice")), Column(Phrase("Reason"))], rows, key="overrides")
        if rows
        else Phrase("Every risk keeps the default laws and the panel's own weight, with no cap.")
    )


def _optional_methods(showing: Showing) -> Iterator[str]:
    cells = showing.result.capital.model.cells
    if showing.study.options.weighting != "equal":
        yield Phrase(
            "Here the medians are weighted by the experts' calibration × information, in Cooke's classical model."
        )
    if any(cell.judgement and cell.judgement.sigma for cell in cells):
        yield Phrase(
            "Where the panel gave a σ, c is found with that σ, and σ² = ε₂·σ²(experts) + (1 − ε₂)·σ²(history)."
        )
    if any(isinstance(cell.severity.law, TwoPart) for cell in cells):
        yield Phrase(
            "The two-part law takes the losses as they were up to a split. Above it, a generalised Pareto and a "
            "lognormal tail are fitted to the largest losses, and mixed by their posterior probabilities."
        )
    if any(cell.threshold for cell in cells):
        yield Phrase(
            "Under a collection threshold, fits and judgements are of recorded losses. Capital also holds those that "
            "a law puts below it."
        )
    if any(cell.threshold and cell.judgement and not cell.threshold_moves for cell in cells):
        yield Phrase("The threshold stays where it is, and the blend scales each loss's excess over it.")
    if showing.result.capital.model.has_tail:
        yield Phrase(
            "Where the panel expects a single loss above q once in c years, the blend has such losses at the yearly "
            "rate ε₂/c + (1 − ε₂) × history's. The number of events stays as blended."
        )
    if any(cell.adopted_cap for cell in cells):
        yield Phrase("A cap that was adopted, or put on a scenario, applies last, to the blend alone.")
    if (decisions := showing.result.capital.model.decisions).covers or decisions.what_ifs:
        yield Phrase(
            "A what-if multiplies the blended frequency or size of losses, or caps them. Cover applies after that. "
            "In a year it recovers its share of each loss above the deductible, up to the limit and the annual limit."
        )
    if any(cell.judgement_only for cell in cells):
        yield Phrase(
            "A scenario, or a risk with no history, is Poisson and lognormal, and takes its judgement at full weight."
        )


def record_table(dossier: Dossier) -> Table:
    """What a validator needs to compute the result again, and to check that the audit trail is unchanged."""
    showing, entry = dossier.showing, dossier.last_entry
    version, model = showing.result.version, showing.result.capital.model
    trail = Plural(
        "trail-extent",
        "{count:,} entry, the last on {day} at {time} UTC",
        "{count:,} entries, the last on {day} at {time} UTC",
        count=entry.number,
        day=entry.at,
        time=time_of_day(entry.at),
    )
    bootstrap = Plural(
        "bootstrap-seed", "{seed}, with {count} sample", "{seed}, with {count} samples", count=BOOTSTRAP, seed=SEED
    )
    rows = [
        (Phrase("Standing"), version_tables.standing(showing.result)),
        (Phrase("Result computed by"), version_tables.computed_by(version)),
        (Phrase("Report made by"), Phrase("Elicitation {release}", release=__version__)),
        (Phrase("Seed of intervals, copulas and Monte Carlo"), str(model.seed)),
        (Phrase("Seed of the bootstrap"), bootstrap),
        *((Phrase("Seed of the Bayesian fit of {risk}", risk=key.name), str(x)) for key, x in dossier.seeds.items()),
        *([(Phrase("Head of the chain when it was validated"), dossier.signing.digest)] if dossier.signing else []),
        (Phrase("Audit trail"), trail),
        (Phrase("Head of its hash chain"), entry.digest),
    ]
    note = Phrase(
        "The command elicitation verify --head HASH shows that the trail up to this report is unchanged, "
        "and recomputes the result."
    )
    return Table(Phrase("Version and seeds"), [Column(Phrase("Item")), Column(Phrase("Value"))], rows, note=note)


def method_parts(dossier: Dossier) -> list[Part]:
    """The method as far as this study uses it, and the record of its versions and seeds."""
    showing = dossier.showing
    measured = capital_tables.method_sentence(showing.result.capital.model)
    return [*_METHOD, *_optional_methods(showing), measured, record_table(dossier)]
