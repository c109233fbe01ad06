"""A study's cells: what each rests on, its laws, its threshold and its cap."""

import json
import math
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import lru_cache
from typing import Any

import numpy as np

from elicitation.capital.model.cells import Cell, Observed
from elicitation.distributions import FREQUENCIES, SEVERITIES, SeverityLaw
from elicitation.distributions.registry import parse_severity
from elicitation.errors import InputError
from elicitation.fitting.cells import CellFit, fit_counts, fit_sizes
from elicitation.fitting.fit import FitMethod, SeverityFit
from elicitation.fitting.goodness import BOOTSTRAP
from elicitation.fitting.options import FitOptions
from elicitation.fitting.severity import USUAL, assess, require_method
from elicitation.losses.loss_table import Losses
from elicitation.losses.window import Window
from elicitation.panel.scenario import Scenario
from elicitation.study.access.work import User, Work, changing, clean_name, clean_text, reading, revise
from elicitation.study.audit import actions
from elicitation.study.data.histories import History, current_history, require_cell_room
from elicitation.study.data.sources import source_marks
from elicitation.study.storage.schema import CellRow, RoundRow
from elicitation.taxonomy import CellKey, category_name, line_name, short_names
from elicitation.units import Period, money

# A loss that is set apart, by its day and amount.
Origin = tuple[str, float]


class Basis(StrEnum):
    HISTORY = "history"
    JUDGEMENT = "judgement"
    SCENARIO = "scenario"
    SUGGESTED = "suggested"
    LEFT_OUT = "left-out"


@dataclass(frozen=True, eq=False)
class StudyCell:
    """`model` holds the chosen laws, before the panel speaks. It is None for a cell not in use or with a `problem`.

    `scenario` is as it was first told, and `origin` the cell whose loss it was made from.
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
    threshold: float
    own_threshold: float | None
    scenario: Scenario | None
    origin: int | None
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


def origin_of(losses: Losses, position: int) -> Origin:
    return str(losses.dates[position]), float(losses.amounts[position])


@lru_cache(maxsize=1_000)
def _counts(
    key: CellKey, losses: Losses, window: Window, period: Period, threshold: float, apart: tuple[Origin, ...]
) -> CellFit:
    kept, notes = np.ones(len(losses), bool), []
    for day, amount in apart:
        found = np.flatnonzero(kept & (losses.amounts == amount) & (losses.dates.astype(str) == day))[:1]
        kept[found] = False
        if not len(found):
            notes.append(
                f"{key.name}: the loss of {money(amount)} that became a scenario is no longer in the history. "
                "If it was restated, it now counts twice: leave the scenario out."
            )
    rest = Losses(losses.table[kept]) if apart else losses
    return replace(fit_counts(key, rest, window, period, threshold), notes=notes)


@lru_cache(maxsize=1_000)
def _sizes(cell: CellFit, laws: tuple[str, ...], method: FitMethod, bootstrap: int = 0) -> CellFit:
    return fit_sizes(cell, FitOptions(severity=laws, method=method, bootstrap=bootstrap))


def _counted(work: Work, history: History | None, row: CellRow, scenarios: list[CellRow]) -> CellFit | None:
    if history is None or row.key not in history.losses.cells:
        return None
    origins = [one.told["origin"] for one in scenarios if one.told and "origin" in one.told]
    apart = tuple((origin["day"], origin["amount"]) for origin in origins if origin["cell"] == row.id)
    threshold = work.study.threshold if row.threshold is None else row.threshold
    return _counts(row.key, history.losses.cells[row.key], history.window, work.period, threshold, apart)


def study_cells(work: Work) -> list[StudyCell]:
    history, rows = current_history(work), sorted(work.rows(CellRow), key=lambda row: row.key.order)
    scenarios = [row for row in rows if row.basis == Basis.SCENARIO]
    return [
        _study_cell(work, row, name, _counted(work, history, row, scenarios))
        for row, name in zip(rows, short_names(row.key for row in rows), strict=True)
    ]


def study_cell(work: Work, cell_id: int) -> StudyCell:
    work.row(CellRow, cell_id)
    return next(cell for cell in study_cells(work) if cell.id == cell_id)


def cells_in_use(work: Work) -> list[StudyCell]:
    return [cell for cell in study_cells(work) if cell.model]


def _study_cell(work: Work, row: CellRow, name: str, fit: CellFit | None) -> StudyCell:
    told = row.told or {}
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
        threshold=fit.sample.threshold if fit else 0.0,
        own_threshold=row.threshold,
        scenario=Scenario(told["once_in_years"], told["typical"], told["severe"]) if told else None,
        origin=told.get("origin", {}).get("cell"),
        revision=row.revision,
        fit=fit,
    )
    if cell.basis is Basis.JUDGEMENT:
        return replace(cell, model=Cell.without_history(cell.key, work.period, row.sigma or 0, row.cap, None))
    if cell.basis is Basis.SCENARIO and cell.scenario:
        estimate = cell.scenario.estimate(work.period)
        return replace(cell, model=Cell.without_history(cell.key, work.period, cell.scenario.sigma, row.cap, estimate))
    if cell.basis is not Basis.HISTORY:
        return cell
    if fit is None or fit.too_thin:
        return replace(cell, problem=f"{name} is too thin to fit: {fit.too_thin if fit else 'it has no losses'}.")
    try:
        if row.frequency_law in fit.failures:
            raise InputError(f"the {row.frequency_law} law. {fit.failures[row.frequency_law]}")
        severity = _chosen_law(work, row, fit).capped(row.cap)
    except InputError as error:
        return replace(cell, problem=f"{name} cannot take {error}")
    observed = Observed((fit.years or 0) * work.period.per_year, fit.count, fit.observed_annual_loss)
    try:
        model = Cell(
            cell.key, fit.frequency[row.frequency_law].law, severity, observed=observed, threshold=cell.threshold
        )
    except InputError as error:
        return replace(cell, problem=f"{name}: {error}")
    return replace(cell, model=model)


def _chosen_law(work: Work, row: CellRow, cell: CellFit) -> SeverityLaw:
    """A sampled law is kept as it was chosen. Any other follows the losses."""
    if row.sampled:
        if row.sampled["losses"] != cell.sample.digest or any(
            mark not in source_marks(work) for mark in row.sampled["sources"]
        ):
            raise InputError("its Bayesian fit any more: the losses have changed since. Fit it again, and choose it.")
        return _stored_law(json.dumps(row.sampled["law"]))
    fitted = _sizes(cell, (row.severity_law,), FitMethod(row.severity_method))
    fit = fitted.severity.get(row.severity_law)
    if fit is None or not fit.usable:
        raise InputError(f"the {row.severity_law} law. {fit.flaw if fit else fitted.failures[row.severity_law]}")
    return fit.law


@lru_cache(maxsize=500)
def _stored_law(table: str) -> SeverityLaw:
    return parse_severity(json.loads(table)).law


def list_cells(user: User, study_id: int) -> list[StudyCell]:
    with reading(user, study_id) as work:
        return study_cells(work)


def tested_fit(user: User, study_id: int, cell_id: int) -> CellFit | None:
    """The usual laws with their bootstrap p-values, which take a moment the first time."""
    with reading(user, study_id) as work:
        fit = study_cell(work, cell_id).fit
    return fit and _sizes(fit, USUAL, FitMethod.LIKELIHOOD, BOOTSTRAP)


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
    """A Bayesian fit is chosen through `analyses`. Here it can only be kept."""
    if frequency_law not in FREQUENCIES or severity_law not in SEVERITIES:
        raise InputError(f"Choose among the laws on offer: {', '.join([*FREQUENCIES, *SEVERITIES])}.")
    with reading(user, study_id) as work:
        fit = study_cell(work, cell_id).fit
    if fit and basis is Basis.HISTORY and not method.bayesian:
        require_method(severity_law, method)
        _sizes(fit, (severity_law,), method)  # fitted, and remembered, before the write lock is taken
    with changing(user, study_id, actions.MODEL_CHOSEN, reason=reason) as work:
        row = work.row(CellRow, cell_id)
        if basis is not Basis.LEFT_OUT and (basis in (Basis.SCENARIO, Basis.SUGGESTED)) != bool(row.told):
            raise InputError("A scenario stays a scenario, and another risk cannot become one. Add a new one instead.")
        if method.bayesian and (severity_law, method) != (row.severity_law, row.severity_method):
            raise InputError("Run the Bayesian fit first, and choose it there.")
        values: dict[str, Any] = {"frequency_law": frequency_law, "severity_law": severity_law}
        values |= {"severity_method": method.value, "sampled": row.sampled if method.bayesian else None}
        values |= {"sigma": _checked_sigma(sigma) if basis is Basis.JUDGEMENT else None}
        revise(row, revision, basis=basis.value, model_reason=clean_text(reason, "The reason"), **values)
        require_usable(work, cell_id)


def require_usable(work: Work, cell_id: int) -> None:
    if problem := study_cell(work, cell_id).problem:
        raise InputError(problem)


def set_threshold(user: User, study_id: int, cell_id: int | None, revision: int, threshold: float | None) -> None:
    """The study's collection threshold, or a cell's own. With None, a cell follows the study again."""
    with changing(user, study_id, actions.THRESHOLD_SET) as work:
        if threshold is not None and not 0 <= threshold < math.inf:
            raise InputError("A threshold is an amount of 0 or more.")
        before = study_cells(work)
        if cell_id is None:
            revise(work.study, revision, threshold=threshold or 0.0)
        else:
            revise(work.row(CellRow, cell_id), revision, threshold=threshold)
        pairs = zip(before, study_cells(work), strict=True)
        moved = [(old.fit, new.fit) for old, new in pairs if old.fit and new.fit and old.threshold != new.threshold]
        if moved and threshold and not any(new.count for _, new in moved):
            raise InputError(f"No loss reaches {money(threshold, work.study.currency)}. Give a lower threshold.")
        if work.rows(RoundRow) and any(old.count != new.count for old, new in moved):
            raise InputError(
                "The experts have been asked about the losses as they are recorded now, and this threshold would "
                "change which those are. Give one that keeps them, or start a new study."
            )


def new_cell(work: Work, category: str, business_line: str, scenario: str = "", **values: Any) -> int:
    line = line_name(clean_name(business_line, "The business line")) if business_line.strip() else ""
    key = CellKey(category_name(clean_name(category, "The risk category")), line, scenario)
    rows = work.rows(CellRow)
    if any(row.key.name.casefold() == key.name.casefold() for row in rows):
        raise InputError(f"{key.name} is there already. Change that one, or give this one another name.")
    require_cell_room(len(rows) + 1)
    row = CellRow(study_id=work.study.id, **key._asdict(), **values)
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
            "Give the spread of single losses as a σ between 0.05 and 5. Most risks lie between 1 and 2.5."
        )
    return sigma


def require_decided(cells: list[StudyCell]) -> None:
    if problem := next((cell.problem for cell in cells if cell.problem), None):
        raise InputError(f"{problem} Under Fit, change its laws, let it rest on judgement, or leave it out.")
    if not any(cell.model for cell in cells):
        raise InputError("The study has no cell yet. Upload losses, or add a risk on the Fit page.")
    if boundless := next((cell for cell in cells if cell.needs_cap), None):
        raise InputError(
            f"The law of {boundless.name} has no mean, so it cannot take an expert's. Under Fit, give it a cap."
        )


def leave_out_thin_cells(user: User, study_id: int) -> None:
    with changing(user, study_id, actions.THIN_CELLS_LEFT_OUT) as work:
        for cell in study_cells(work):
            if cell.problem:
                revise(work.row(CellRow, cell.id), cell.revision, basis=Basis.LEFT_OUT.value)


def tested_choice(cell: StudyCell) -> SeverityFit | None:
    """The chosen law's fit and tests. It has p-values if it is one of the usual laws, whose bootstrap is quick."""
    if not (cell.fit and cell.law and cell.basis is Basis.HISTORY):
        return None
    if cell.method.bayesian:
        return assess(cell.law, cell.fit.sample, cell.method)
    quick = cell.severity_law in USUAL and cell.method is FitMethod.LIKELIHOOD
    return _sizes(cell.fit, (cell.severity_law,), cell.method, BOOTSTRAP if quick else 0).severity[cell.severity_law]


def confirm_fits(user: User, study_id: int) -> None:
    with changing(user, study_id, actions.FITS_CONFIRMED) as work:
        require_decided(study_cells(work))
        work.save_section("fit", {"confirmed": True}, 0)
