"""A study's cells: what each rests on, its laws, its threshold and its cap."""

import math
from dataclasses import dataclass, replace
from typing import Any

from elicitation.capital.model.cells import Cell
from elicitation.distributions import FREQUENCIES, SEVERITIES, SeverityLaw, TwoPart
from elicitation.errors import InputError, naming
from elicitation.fitting.cell_fit import CellFit
from elicitation.fitting.fit import FitMethod, SeverityFit
from elicitation.fitting.goodness import BOOTSTRAP, clear_pass
from elicitation.fitting.laws import FittedLaws, NotFitted
from elicitation.fitting.recipe import laws_on_offer
from elicitation.fitting.severity import OFFERED, USUAL, assess, require_method
from elicitation.fitting.verdicts import risk_too_thin
from elicitation.language import Message, Phrase, sentences
from elicitation.panel.scenario import Scenario
from elicitation.study.access.work import User, Work, changing, clean_name, clean_text, reading, revise
from elicitation.study.assumptions import assumptions_of, save_assumptions
from elicitation.study.audit import actions
from elicitation.study.data.basis import Basis
from elicitation.study.data.cell_fits import CellHistory, remembered_sizes
from elicitation.study.data.following import LAW_CAPS, require_cell_room
from elicitation.study.data.histories import current_history, restatement_of
from elicitation.study.storage.schema import CellRow, RoundRow
from elicitation.taxonomy import CellKey, category_name, line_name, short_names
from elicitation.units import money


@dataclass(frozen=True, eq=False)
class StudyCell:
    """`model` holds the chosen laws, before the panel speaks. It is None for a cell not in use or with a `problem`.

    `scenario` is as it was first told, and `origin` the cell whose loss, `origin_loss`, it was made from.
    `cap` is the one that was adopted, for the blend alone. `law_cap` is the risk's own in history's law, and
    `history_cap` the lower of that and the firm's largest possible loss.
    """

    id: int
    key: CellKey
    name: str
    basis: Basis
    frequency_law: str
    severity_law: str
    method: FitMethod
    reason: str
    sigma: float | None
    cap: float | None
    cap_reason: str
    law_cap: float | None
    law_cap_reason: str
    history_cap: float | None
    threshold: float
    own_threshold: float | None
    scenario: Scenario | None
    origin: int | None
    origin_loss: float | None
    revision: int
    fit: CellFit | None
    model: Cell | None = None
    problem: str | None = None

    @property
    def law(self) -> SeverityLaw | None:
        return self.model.severity.law if self.model else None

    @property
    def needs_cap(self) -> bool:
        """Experts give a mean loss, which a law with no mean cannot take."""
        return self.model is not None and math.isinf(self.model.severity.mean)


def law_caps(work: Work) -> dict[str, Any]:
    """The caps on laws with no mean, each with its reason, by the risk's English name."""
    section = work.section(LAW_CAPS)
    return section.body if section else {}


def study_cells(work: Work) -> list[StudyCell]:
    history, rows = current_history(work), sorted(work.rows(CellRow), key=lambda row: row.key.order)
    scenarios = [row for row in rows if row.basis == Basis.SCENARIO]
    restatement, largest, caps = restatement_of(work, history)[0], assumptions_of(work).largest_loss, law_caps(work)
    return [
        _study_cell(work, row, name, CellHistory.of(work, history, restatement, row, scenarios), caps, largest)
        for row, name in zip(rows, short_names(row.key for row in rows), strict=True)
    ]


def study_cell(work: Work, cell_id: int) -> StudyCell:
    work.row(CellRow, cell_id)
    return next(cell for cell in study_cells(work) if cell.id == cell_id)


def cells_in_use(work: Work) -> list[StudyCell]:
    return [cell for cell in study_cells(work) if cell.model]


def _study_cell(
    work: Work, row: CellRow, name: str, history: CellHistory | None, caps: dict[str, Any], largest: float | None
) -> StudyCell:
    told, fit = row.told or {}, history.fit if history else None
    law_cap, law_cap_reason = caps.get(row.key.name, (None, ""))
    cell = StudyCell(
        id=row.id,
        key=row.key,
        name=name,
        basis=Basis(row.basis),
        frequency_law=row.frequency_law,
        severity_law=row.severity_law,
        method=FitMethod(row.severity_method),
        reason=row.model_reason,
        sigma=row.sigma,
        cap=row.cap,
        cap_reason=row.cap_reason,
        law_cap=law_cap,
        law_cap_reason=law_cap_reason,
        history_cap=min(filter(None, (law_cap, largest)), default=None),
        threshold=fit.sample.threshold if fit else 0.0,
        own_threshold=row.threshold,
        scenario=Scenario(told["once_in_years"], told["typical"], told["severe"]) if told else None,
        origin=told.get("origin", {}).get("cell"),
        origin_loss=told.get("origin", {}).get("amount"),
        revision=row.revision,
        fit=fit,
    )
    if cell.basis is Basis.JUDGEMENT:
        model = Cell.without_history(cell.key, work.period, row.sigma or 0, row.cap, None)
        return replace(cell, model=model.within(largest))
    if cell.basis is Basis.SCENARIO and cell.scenario:
        estimate = cell.scenario.estimate(work.period)
        model = Cell.without_history(cell.key, work.period, cell.scenario.sigma, row.cap, estimate)
        return replace(cell, model=model.within(largest))
    if cell.basis is not Basis.HISTORY:
        return cell
    if history is None:
        return replace(cell, problem=risk_too_thin(name, Message("has-no-losses", "it has no losses")))
    try:
        laws = _fitted(work, row, name, history)
        if row.cap and not cell.history_cap and math.isinf(laws.severity.mean):
            # A law with no mean needs a cap, and takes this one for want of its own. Release 0.1.0 kept no other.
            cell = replace(
                cell, cap=None, cap_reason="", law_cap=row.cap, law_cap_reason=row.cap_reason, history_cap=row.cap
            )
        with naming(name):
            model = Cell.fitted(laws, cell.law_cap).within(largest)
            return replace(cell, model=replace(model, adopted_cap=cell.cap) if cell.cap else model)
    except InputError as error:
        return replace(cell, problem=error.message)


def _fitted(work: Work, row: CellRow, name: str, history: CellHistory) -> FittedLaws:
    """Raises `InputError` with the cell's problem."""
    if reason := history.fit.too_thin:
        raise InputError(risk_too_thin(name, reason))
    try:
        laws = history.laws(work, row)
    except NotFitted as error:
        raise InputError(
            Message(
                "risk-cannot-take-law",
                "{risk} cannot take the {law} law. {reason}",
                risk=name,
                law=error.law,
                reason=error.reason,
            )
        ) from None
    if row.sampled and history.outdates(work, row.sampled):
        raise InputError(
            Message(
                "sampled-fit-outdated",
                "{risk} cannot take its Bayesian fit any more: the losses have changed since. "
                "Fit it again, and choose it.",
                risk=name,
            )
        )
    return laws


def list_cells(user: User, study_id: int) -> list[StudyCell]:
    with reading(user, study_id) as work:
        return study_cells(work)


def tested_fit(user: User, study_id: int, cell_id: int) -> CellFit | None:
    """The laws on offer with their bootstrap p-values, which take a moment the first time."""
    with reading(user, study_id) as work:
        fit = study_cell(work, cell_id).fit
    return fit and remembered_sizes(fit, OFFERED, FitMethod.LIKELIHOOD, BOOTSTRAP)


def choose_model(
    user: User,
    study_id: int,
    cell_id: int,
    revision: int,
    basis: Basis,
    frequency_law: str = "poisson",
    severity_law: str = "lognormal",
    sigma: float | None = None,
    method: FitMethod = FitMethod.LIKELIHOOD,
    reason: str = "",
) -> None:
    """Say what a cell rests on, and which laws it takes.

    A Bayesian fit is chosen through `analyses`. Here it can only be kept.
    """
    if frequency_law not in FREQUENCIES or severity_law not in SEVERITIES:
        raise InputError(laws_on_offer(*FREQUENCIES, *SEVERITIES))
    with reading(user, study_id) as work:
        fit = study_cell(work, cell_id).fit
    if fit and basis is Basis.HISTORY and not method.bayesian:
        require_method(severity_law, method)
        remembered_sizes(fit, (severity_law,), method, 0)  # fitted before the write lock is taken
    with changing(user, study_id, actions.MODEL_CHOSEN, reason=reason) as work:
        row = work.row(CellRow, cell_id)
        if basis is not Basis.LEFT_OUT and (basis in (Basis.SCENARIO, Basis.SUGGESTED)) != bool(row.told):
            raise InputError(
                Message(
                    "scenario-stays-scenario",
                    "A scenario stays a scenario, and another risk cannot become one. Add a new one instead.",
                )
            )
        if method.bayesian and (severity_law, method) != (row.severity_law, row.severity_method):
            raise InputError(Message("sampled-fit-not-run", "Run the Bayesian fit first, and choose it there."))
        values: dict[str, Any] = {"frequency_law": frequency_law, "severity_law": severity_law}
        values |= {"severity_method": method.value, "sampled": row.sampled if method.bayesian else None}
        values |= {"sigma": _checked_sigma(sigma) if basis is Basis.JUDGEMENT else None}
        revise(row, revision, basis=basis.value, model_reason=clean_text(reason, Phrase("The reason")), **values)
        require_usable(work, cell_id)


def choose_usual_law(user: User, study_id: int, revision: int, law: str) -> None:
    """The law of sizes for the whole study. A risk that was given another law than the usual one keeps it."""
    if law not in OFFERED:
        raise InputError(laws_on_offer(*OFFERED))
    with changing(user, study_id, actions.USUAL_LAW_CHOSEN) as work:
        before = assumptions_of(work).severity
        save_assumptions(work, revision, severity=law)
        for row in work.rows(CellRow, CellRow.severity_law == before, CellRow.basis == Basis.HISTORY):
            if row.severity_method == FitMethod.LIKELIHOOD:
                revise(row, row.revision, severity_law=law)


def require_usable(work: Work, cell_id: int) -> None:
    if problem := study_cell(work, cell_id).problem:
        raise InputError(problem)


def set_threshold(user: User, study_id: int, cell_id: int | None, revision: int, threshold: float | None) -> None:
    """The study's collection threshold, or a cell's own. With None, a cell follows the study again."""
    with changing(user, study_id, actions.THRESHOLD_SET) as work:
        if threshold is not None and not 0 <= threshold < math.inf:
            raise InputError(Message("threshold-negative", "A threshold is an amount of 0 or more."))
        before = study_cells(work)
        if cell_id is None:
            revise(work.study, revision, threshold=threshold or 0.0)
        else:
            revise(work.row(CellRow, cell_id), revision, threshold=threshold)
        pairs = zip(before, study_cells(work), strict=True)
        moved = [(old.fit, new.fit) for old, new in pairs if old.fit and new.fit and old.threshold != new.threshold]
        if moved and threshold and not any(new.count for _, new in moved):
            raise InputError(
                Message(
                    "threshold-above-all-losses",
                    "No loss reaches {threshold}. Give a lower threshold.",
                    threshold=money(threshold, work.study.currency),
                )
            )
        if work.rows(RoundRow) and any(old.count != new.count for old, new in moved):
            raise InputError(
                Message(
                    "threshold-changes-question",
                    "The experts have been asked about the losses as they are recorded now, and this threshold would "
                    "change which those are. Give one that keeps them, or start a new study.",
                )
            )


def typed_key(category: str, business_line: str, scenario: str = "") -> CellKey:
    """The key for labels that somebody typed. Basel's codes and other names become Basel's own."""
    line = line_name(clean_name(business_line, Phrase("The business line"))) if business_line.strip() else ""
    return CellKey(category_name(clean_name(category, Phrase("The risk category"))), line, scenario)


def new_cell(work: Work, category: str, business_line: str, scenario: str = "", **values: Any) -> int:
    key, rows = typed_key(category, business_line, scenario), work.rows(CellRow)
    # A model file and JSON call a cell by its English name, so that must be its own.
    if any(row.key.name.casefold() == key.name.casefold() for row in rows):
        raise InputError(
            Message(
                "risk-exists", "{risk} is there already. Change that one, or give this one another name.", risk=key.name
            )
        )
    require_cell_room(len(rows) + 1)
    row = CellRow(study_id=work.study.id, severity_law=assumptions_of(work).severity, **key._asdict(), **values)
    work.session.add(row)
    work.session.flush()
    return row.id


def add_judgement_cell(user: User, study_id: int, category: str, business_line: str, sigma: float) -> int:
    """A risk with no history. The panel gives its frequency and mean, and the facilitator its spread."""
    with changing(user, study_id, actions.JUDGEMENT_CELL_ADDED) as work:
        return new_cell(work, category, business_line, basis=Basis.JUDGEMENT.value, sigma=_checked_sigma(sigma))


def _checked_sigma(sigma: float | None) -> float:
    if sigma is None or not 0.05 <= sigma <= 5:
        raise InputError(
            Message(
                "sigma-out-of-range",
                "Give the spread of single losses as a σ between 0.05 and 5. Most risks lie between 1 and 2.5.",
            )
        )
    return sigma


def require_decided(cells: list[StudyCell]) -> None:
    if problem := next((cell.problem for cell in cells if cell.problem), None):
        remedy = Message("decide-under-fit", "Under Fit, change its laws, let it rest on judgement, or leave it out.")
        raise InputError(sentences(problem, remedy))
    if not any(cell.model for cell in cells):
        raise InputError(
            Message("study-has-no-cell", "The study has no risk yet. Upload losses, or add a risk on the Fit page.")
        )
    if boundless := next((cell for cell in cells if cell.needs_cap), None):
        raise InputError(
            Message(
                "risk-needs-cap",
                "The law of {risk} has no mean, so it cannot take an expert's. Under Fit, give it a cap.",
                risk=boundless.name,
            )
        )


def leave_out_thin_cells(user: User, study_id: int) -> None:
    with changing(user, study_id, actions.THIN_CELLS_LEFT_OUT) as work:
        for cell in study_cells(work):
            if cell.problem:
                revise(work.row(CellRow, cell.id), cell.revision, basis=Basis.LEFT_OUT.value)


def tested_choice(cell: StudyCell) -> SeverityFit | None:
    """The chosen law's fit and tests. It has p-values if it is one of the laws on offer, whose bootstrap is quick."""
    if not (cell.fit and cell.law and cell.basis is Basis.HISTORY):
        return None
    if cell.method.bayesian:
        return assess(cell.law, cell.fit.sample, cell.method)
    if isinstance(cell.law, TwoPart) and (tests := clear_pass(cell.law, cell.fit.sample)):  # its refits take a second
        return replace(assess(cell.law, cell.fit.sample, cell.method), tests=tests)
    quick = cell.severity_law in OFFERED and cell.method is FitMethod.LIKELIHOOD
    tested = remembered_sizes(cell.fit, (cell.severity_law,), cell.method, BOOTSTRAP if quick else 0)
    return tested.severity[cell.severity_law]


def rival_fits(cell: StudyCell, tested: bool) -> list[SeverityFit]:
    """The laws on offer that the cell does not have. With `tested`, those but the two-part law have p-values."""
    if not (cell.fit and cell.law and cell.basis is Basis.HISTORY):
        return []
    fits = dict(remembered_sizes(cell.fit, OFFERED, FitMethod.LIKELIHOOD, 0).severity)
    fits.pop(cell.law.name, None)
    if tested and (quick := tuple(name for name in USUAL if name in fits)):
        # Under a threshold each refit is a search, so there are just enough of them to reject at 5%.
        fits |= remembered_sizes(cell.fit, quick, FitMethod.LIKELIHOOD, 39 if cell.threshold else 99).severity
    return list(fits.values())


def confirm_fits(user: User, study_id: int) -> None:
    with changing(user, study_id, actions.FITS_CONFIRMED) as work:
        require_decided(study_cells(work))
        work.save_section("fit", {"confirmed": True}, 0)
