"""The validator's report, as chapters of sentences, tables and charts. The workbook takes the same tables."""

from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass

from elicitation import __version__
from elicitation.errors import InputError
from elicitation.fitting.frequency import CHI_SQUARE
from elicitation.fitting.goodness import BOOTSTRAP
from elicitation.fitting.runner import SEED
from elicitation.losses.quality import assess
from elicitation.panel.scoring import EXPERT_CRITERIA
from elicitation.reports.bars import Bars
from elicitation.reports.capital import capital_tables, version_tables
from elicitation.reports.fitting import fit_charts, fit_tables
from elicitation.reports.losses import loss_tables
from elicitation.reports.pack.formulas import result_tables
from elicitation.reports.pack.story import story
from elicitation.reports.panel import calibration_tables, people_tables
from elicitation.reports.table import Column, Table, amount
from elicitation.reports.workbook import to_workbook
from elicitation.study.results.dossier import Dossier, Showing
from elicitation.units import counted, money, percent

_METHOD = (
    "A risk's yearly loss is the sum of a random number of random losses. The laws of both are fitted to the loss "
    "history. The panel's judgement is the medians of the last closed round, and its weight ε is the mean of the "
    "validated weights of those who answered.",
    "The blend is a posterior mean, under a gamma prior on the frequency and a normal prior on the logarithm of the "
    "median loss: λ = ε₁·λ(experts) + (1 − ε₁)·λ(history), and every loss is scaled by c to the power ε₂, where c "
    "brings history's mean single loss to the panel's.",
    "Each VaR is computed by the fast Fourier transform, on a lattice that is refined until its error bound holds.",
)


@dataclass(frozen=True)
class Plots:
    """A Q–Q plot for each named risk: its observed losses, and its law's quantiles at the same ranks."""

    points: Sequence[tuple[str, Sequence[float], Sequence[float]]]


Part = str | Table | Bars | Plots


@dataclass(frozen=True)
class Chapter:
    title: str
    parts: Sequence[Part]


def _listed(title: str, header: str, texts: Sequence[str]) -> Table:
    return Table(title, [Column(header)], [(text,) for text in dict.fromkeys(texts)])


def _data(dossier: Dossier) -> Iterator[Part]:
    history, study = dossier.history, dossier.showing.study
    if history is None or dossier.set_aside is None:
        yield "The study has no loss history."
        return
    losses = history.losses.within(history.window)
    yield (
        f'The latest file is "{history.file_name}", saved on {history.saved_at:%Y-%m-%d}. '
        f"{loss_tables.account(history.reading['rows'])} The window runs from {history.window}, "
        f"and holds {len(losses):,} of the {counted(len(history.losses), 'loss', 'losses')} on record."
    )
    yield loss_tables.cells_table(losses, study.currency)
    yield loss_tables.set_aside_table(dossier.set_aside, content=False)
    findings = [one.text for one in assess(history.losses, history.window, study.period, study.currency)]
    yield _listed("Data quality", "Finding", [*history.reading["warnings"], *findings])
    columns = [Column("Source"), Column("Losses", "count"), Column("Threshold", "money"), Column("Factor", "number")]
    yield Table(
        "External losses",
        columns,
        [(x.name, len(x.losses), x.threshold, x.factor) for x in (one.source for one in dossier.sources)],
    )


def _fits(dossier: Dossier) -> Iterator[Part]:
    study, counts, sizes, plots = dossier.showing.study, [], [], []
    yield fit_tables.models_table(dossier.cells, study.period, study.currency)
    for cell in dossier.cells:
        if cell.fit and (fit := dossier.fits.get(cell.id)):
            frequency = cell.fit.frequency[cell.frequency_law]
            test = frequency.tests[CHI_SQUARE]
            counts.append(
                (
                    cell.name,
                    frequency.law.title,
                    frequency.law.mean,
                    frequency.law.parameters.get("size"),
                    frequency.aic,
                    test.statistic,
                    test.p_value,
                )
            )
            law = f"{fit.law.title}: {fit_tables.parameters(fit.law, fit.standard_errors)}, by {cell.method.label}"
            sizes.append(
                (cell.name, law, fit.aic, *(x for one in fit.tests.values() for x in (one.statistic, one.p_value)))
            )
            plots.append((cell.name, *fit_charts.quantile_points(cell.fit.sample, fit.law, 80)))
    figures = [
        Column(f"Mean per {study.period}", "number"),
        Column("Size", "number"),
        Column("AIC", "tenths"),
        Column("Chi-square", "score"),
        Column("p", "chance"),
    ]
    yield Table(
        "Fits of the counts",
        [Column("Risk"), Column("Law"), *figures],
        counts,
        note="With few periods, the test has no p-value.",
    )
    tests = [one for short in fit_tables.SHORT_TESTS for one in (Column(short, "score"), Column("p", "score"))]
    note = (
        "Kolmogorov–Smirnov, Cramér–von Mises, Anderson–Darling and its upper-tail form. A p-value of 0.05 or less "
        "rejects the law. Laws other than the lognormal and Weibull have their p-values on the Fit page."
    )
    yield Table("Fits of the sizes", [Column("Risk"), Column("Law"), Column("AIC", "tenths"), *tests], sizes, note=note)
    if plots:
        yield "Fitted against observed losses, on log axes. A law that fits keeps its points near the diagonal."
        yield Plots(plots)


def _panel(dossier: Dossier) -> Iterator[Part]:
    if not dossier.experts:
        yield "The study has no panel yet."
        return
    yield (
        f"The experts, in alphabetical order: {'; '.join(dossier.roll)}."
        if dossier.roll
        else "The experts are not named, because some risk has fewer than three answers, which names would give away."
    )
    rows = [
        (
            place,
            *(one.profile.ratings.get(name) for name in EXPERT_CRITERIA),
            one.profile.score,
            one.profile.weight,
            people_tables.validation(one),
        )
        for place, one in enumerate(dossier.experts, 1)
    ]
    ratings = [Column(title, "count") for title in (*EXPERT_CRITERIA.values(), "Score")]
    yield Table("Experts' weights", [Column("Rank"), *ratings, Column("Weight", "percent"), Column("Validated")], rows)
    if dossier.scores:
        yield calibration_tables.scores_table(dossier.scores)
        yield calibration_tables.pools_table(dossier.scores)


def _round_tables(showing: Showing) -> list[Table]:
    study, figures, arguments = showing.study, [], []
    for name, outcomes in showing.outcomes.items():
        said: set[str] = set()
        for one in outcomes:
            found = one.feedback
            quartiles = (*astuple(found.frequency), *astuple(found.annual_loss))
            figures.append((name, one.round_number, found.answers, *quartiles, "Yes" if found.consensus else "No"))
            arguments += [(name, one.round_number, text) for text in dict.fromkeys(one.arguments) if text not in said]
            said |= set(one.arguments)
    levels = ("lower quartile", "median", "upper quartile")
    columns = [Column("Risk"), Column("Round", "count"), Column("Answers", "count")]
    columns += [Column(f"Events, {level}", "number") for level in levels] + [
        amount(f"Annual loss, {level}", study.currency) for level in levels
    ]
    note = f"Events are per {study.period}. A risk with fewer than three answers in a round is not shown."
    return [
        Table("Rounds", [*columns, Column("Consensus")], figures, note=note),
        Table(
            "Arguments",
            [*columns[:2], Column("Argument")],
            arguments,
            note="Each stands once, in the round where it was first made.",
        ),
    ]


def _rounds(dossier: Dossier) -> Iterator[Part]:
    showing = dossier.showing
    if not showing.rounds:
        yield "No round has closed yet."
    for one in showing.rounds:
        way = ("top-down" if one.activity else "bottom-up") + ("" if one.show_history else ", with the history hidden")
        ending = "" if one.conclusion is None else f" It concluded the rounds. {one.conclusion}"
        yield f"Round {one.number} was {way}, and closed on {one.closed_at:%Y-%m-%d}.{ending}"
    yield from _round_tables(showing)
    verdicts = {
        "accepted": "Accepted",
        "struck": "Struck",
        "retyped": "Retyped",
        "declined": "Passed",
        "no verdict": "No verdict",
    }
    rows = [
        (name, counts.total(), *(counts[verdict] for verdict in verdicts)) for name, counts in dossier.verdicts.items()
    ]
    columns = [Column(title, "count") for title in ("Simulations", *verdicts.values())]
    yield Table(
        "Reviews",
        [Column("Risk"), *columns],
        rows,
        note="What the experts made of their simulations. The workbook lists each, with its seed.",
    )


def _overrides(dossier: Dossier) -> Iterator[Part]:
    currency, views, rows = dossier.showing.study.currency, {view.cell.id: view for view in dossier.panel}, []
    for cell in dossier.cells:
        usual = (cell.basis, cell.frequency_law, cell.severity_law, cell.method) == (
            "history",
            "poisson",
            "lognormal",
            "likelihood",
        )
        told = f": {cell.scenario.sentence(currency)}" if cell.scenario else ""
        chosen = [(fit_tables.rests_on(cell) + told, cell.reason)] if cell.reason or not usual else []
        chosen += [(f"Single losses capped at {money(cell.cap, currency)}", cell.cap_reason)] if cell.cap else []
        if (view := views.get(cell.id)) and view.weights:
            frequency, size = (percent(weight, 0) for weight in view.weights)
            chosen.append((f"Weights set to {frequency} on frequency and {size} on size", view.reason))
        rows += [(cell.name, what, why or "None given") for what, why in chosen]
    yield (
        Table("Overrides", [Column("Risk"), Column("Choice"), Column("Reason")], rows)
        if rows
        else "Every risk keeps the default laws and the panel's own weight, with no cap."
    )


def _optional_methods(showing: Showing) -> Iterator[str]:
    cells = showing.result.capital.model.cells
    if showing.study.options.weighting != "equal":
        yield "Here the medians are weighted by the experts' calibration × information, in Cooke's classical model."
    if any(cell.judgement and cell.judgement.sigma for cell in cells):
        yield "Where the panel gave a σ, c is found with that σ, and σ² = ε₂·σ²(experts) + (1 − ε₂)·σ²(history)."
    if any(cell.threshold for cell in cells):
        yield "Under a collection threshold, fits and judgements are of recorded losses, and capital is of all losses."
    if any(cell.judgement_only for cell in cells):
        yield "A scenario, or a risk with no history, is Poisson and lognormal, and takes its judgement at full weight."


def _record(dossier: Dossier) -> Table:
    showing, entry = dossier.showing, dossier.last_entry
    version, model = showing.result.version, showing.result.capital.model
    rows = [
        ("Standing", version_tables.standing(showing.result)),
        ("Result computed by", f"Elicitation {version.release if version else __version__}"),
        ("Report made by", f"Elicitation {__version__}"),
        ("Seed of copulas and Monte Carlo", str(model.seed)),
        ("Seed of the bootstrap", f"{SEED}, with {BOOTSTRAP} samples"),
        *((f"Seed of the Bayesian fit of {name}", str(seed)) for name, seed in dossier.seeds.items()),
        ("Audit trail", f"{counted(entry.number, 'entry', 'entries')}, the last on {entry.at:%Y-%m-%d at %H:%M} UTC"),
        ("Head of its hash chain", entry.digest),
    ]
    note = (
        "The command elicitation verify --head HASH shows that the trail up to this report is unchanged, "
        "and recomputes the result."
    )
    return Table("Version and seeds", [Column("Item"), Column("Value")], rows, note=note)


def _filled(parts: Iterator[Part] | Sequence[Part | None]) -> list[Part]:
    return [part for part in parts if part and not (isinstance(part, Table) and not part.rows)]


def _result(showing: Showing) -> tuple[list[Part], list[Part], list[Part]]:
    """The summary, the blend and the capital."""
    result, screens = showing.result.capital, story(showing)
    tables = result_tables(result)
    capital: list[Part | None] = [
        *tables[:4],
        capital_tables.expected_loss_table(result),
        capital_tables.exceedance_table(result),
    ]
    for screen in screens:
        capital += (
            [screen.table] if screen.table and screen.table.title not in [table.title for table in tables] else []
        )
    summary = [
        part for screen in screens if not screen.quotes for part in (f"{screen.headline} {screen.note}", screen.chart)
    ]
    return _filled(summary), [*tables[4:]], _filled(capital)


def _warnings(showing: Showing) -> Table:
    result = showing.result.capital
    try:
        warnings = result.to_dict()["warnings"]
    except InputError as error:  # the appetite cannot be cascaded by its own rule
        warnings = [*result.warnings, str(error)]
    return _listed("Warnings", "Warning", warnings)


def chapters(dossier: Dossier) -> list[Chapter]:
    showing = dossier.showing
    summary, blend, capital = _result(showing)
    sign_offs = _filled([version_tables.versions_table(dossier.versions, showing.study.currency)])
    return [
        Chapter("Summary", summary),
        Chapter("Warnings", _filled([_warnings(showing)]) or ["There are none."]),
        Chapter("Data", _filled(_data(dossier))),
        Chapter("Fits and tests", _filled(_fits(dossier))),
        Chapter("Panel and weights", _filled(_panel(dossier))),
        Chapter("Rounds, arguments and reviews", _filled(_rounds(dossier))),
        Chapter("Overrides", _filled(_overrides(dossier))),
        Chapter("Blend", blend or ["No expert's judgement counts yet, so there is no blend."]),
        Chapter("Capital", capital),
        Chapter("Sign-offs", sign_offs or ["No result has been validated."]),
        Chapter(
            "Method, version and seeds",
            [
                *_METHOD,
                *_optional_methods(showing),
                capital_tables.method_sentence(showing.result.capital.model),
                _record(dossier),
            ],
        ),
    ]


def _all_tables(source: Showing | Dossier) -> list[Table]:
    """For the workbook, the result first. A viewer's holds no more than their pages do."""
    showing = source.showing if isinstance(source, Dossier) else source
    _, blend, capital = _result(showing)
    parts = [*capital, *blend, _warnings(showing)]
    if isinstance(source, Dossier):
        parts += [
            *_data(source),
            *_fits(source),
            *_panel(source),
            *_rounds(source),
            _simulations(source),
            *_overrides(source),
        ]
        parts += [version_tables.versions_table(source.versions, showing.study.currency), _record(source)]
    return [part for part in _filled(parts) if isinstance(part, Table)]


def _simulations(dossier: Dossier) -> Table:
    study = dossier.showing.study
    rows = [
        (
            one.risk,
            one.round_number,
            one.estimate.frequency.events,
            one.estimate.mean_annual_loss,
            str(one.seed),
            one.outcome.capitalize(),
        )
        for one in dossier.simulations
    ]
    columns = [
        Column("Risk"),
        Column("Round", "count"),
        Column(f"Events per {study.period}", "number"),
        amount("Mean annual loss", study.currency),
    ]
    return Table("Simulations reviewed", [*columns, Column("Seed"), Column("Verdict")], rows)


def workbook(source: Showing | Dossier) -> bytes:
    showing = source.showing if isinstance(source, Dossier) else source
    return to_workbook(_all_tables(source), f"{version_tables.standing(showing.result)} {showing.study.name}.")
