"""A study's cells: what each rests on, its laws, and its cap."""

from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache

from elicitation.capital.model import Cell, Observed
from elicitation.distributions import FITTABLE, FREQUENCIES, Lognormal, with_cap
from elicitation.errors import InputError
from elicitation.fitting.cells import CellFit, fit_cell
from elicitation.fitting.severity import BOOTSTRAP
from elicitation.losses.history import Losses
from elicitation.losses.window import Window
from elicitation.study.access import User, Work, changing, clean_name, reading, revise
from elicitation.study.history import History, current_history, require_cell_room
from elicitation.study.tables import CellRow
from elicitation.taxonomy import CellKey, category_name, line_name, short_names
from elicitation.units import Period


class Basis(StrEnum):
    HISTORY = "history"
    JUDGEMENT = "judgement"
    LEFT_OUT = "left-out"


@dataclass(frozen=True, eq=False)
class StudyCell:
    """`model` holds the chosen laws, before any judgement. It is None for a cell left out, or with a `problem`."""

    id: int
    key: CellKey
    name: str
    basis: Basis
    frequency_law: str
    severity_law: str
    sigma: float | None
    cap: float | None
    revision: int
    fit: CellFit | None
    model: Cell | None
    problem: str | None


@lru_cache(maxsize=1_000)
def _fit(key: CellKey, losses: Losses, window: Window, period: Period, bootstrap: int) -> CellFit:
    return fit_cell(key, losses, window, period, bootstrap=bootstrap)


def _cell_fit(history: History | None, key: CellKey, period: Period, bootstrap: int = 0) -> CellFit | None:
    if history is None or key not in history.losses.cells:
        return None
    return _fit(key, history.losses.cells[key], history.window, period, bootstrap)


def study_cells(work: Work) -> list[StudyCell]:
    history = current_history(work)
    rows = sorted(
        ((CellKey(row.category, row.business_line), row) for row in work.rows(CellRow)), key=lambda x: x[0].order
    )
    names = short_names(key for key, _ in rows)
    return [
        _study_cell(row, key, name, _cell_fit(history, key, work.period), work.period)
        for (key, row), name in zip(rows, names, strict=True)
    ]


def cells_in_use(work: Work) -> list[StudyCell]:
    return [cell for cell in study_cells(work) if cell.model]


def _study_cell(row: CellRow, key: CellKey, name: str, fit: CellFit | None, period: Period) -> StudyCell:
    model = problem = None
    if row.basis == Basis.JUDGEMENT:
        model = Cell.without_history(key, period, row.sigma or 0, row.cap, None)
    elif row.basis == Basis.HISTORY:
        if fit is None or fit.too_thin:
            problem = f"{name} is too thin to fit: {fit.too_thin if fit else 'it has no losses'}."
        elif failed := [law for law in (row.frequency_law, row.severity_law) if law in fit.failures]:
            problem = f"{name} cannot take the {failed[0]} law. {fit.failures[failed[0]]}"
        else:
            observed = Observed((fit.years or 0) * period.per_year, fit.count, fit.observed_annual_loss)
            severity = with_cap(fit.severity[row.severity_law].law, row.cap)
            model = Cell(key, fit.frequency[row.frequency_law].law, severity, observed=observed)
    laws = (row.frequency_law, row.severity_law, row.sigma, row.cap)
    return StudyCell(row.id, key, name, Basis(row.basis), *laws, row.revision, fit, model, problem)


def list_cells(user: User, study_id: int) -> list[StudyCell]:
    with reading(user, study_id) as work:
        return study_cells(work)


def tested_fit(user: User, study_id: int, cell_id: int) -> CellFit | None:
    """The cell's fits with their bootstrap p-values, which take a moment the first time."""
    with reading(user, study_id) as work:
        row = work.row(CellRow, cell_id)
        history, key, period = current_history(work), CellKey(row.category, row.business_line), work.period
    return _cell_fit(history, key, period, BOOTSTRAP)


def choose_model(
    user: User,
    study_id: int,
    cell_id: int,
    revision: int,
    basis: Basis,
    frequency_law: str = "poisson",
    severity_law: str = "lognormal",
    sigma: float | None = None,
) -> None:
    with changing(user, study_id, "Chose a cell's model") as work:
        if frequency_law not in FREQUENCIES or severity_law not in FITTABLE:
            raise InputError(f"Choose among the laws on offer: {', '.join([*FREQUENCIES, *FITTABLE])}.")
        sigma = _checked_sigma(sigma) if basis is Basis.JUDGEMENT else None
        laws = {"frequency_law": frequency_law, "severity_law": severity_law, "sigma": sigma}
        revise(work.row(CellRow, cell_id), revision, basis=basis.value, **laws)
        if problem := next(cell.problem for cell in study_cells(work) if cell.id == cell_id):
            raise InputError(problem)


def add_judgement_cell(user: User, study_id: int, category: str, business_line: str, sigma: float) -> int:
    """A risk with no history. The panel gives its frequency and mean, and the facilitator its spread."""
    with changing(user, study_id, "Added a cell that rests on judgement") as work:
        line = line_name(clean_name(business_line, "The business line")) if business_line.strip() else ""
        key = CellKey(category_name(clean_name(category, "The risk category")), line)
        rows = work.rows(CellRow)
        if any(CellKey(row.category, row.business_line).name.casefold() == key.name.casefold() for row in rows):
            raise InputError(f"{key.name} is already a cell. Choose it to change what it rests on.")
        require_cell_room(len(rows) + 1)
        row = CellRow(study_id=study_id, **key._asdict(), basis=Basis.JUDGEMENT.value, sigma=_checked_sigma(sigma))
        work.session.add(row)
        work.session.flush()
        return row.id


def _checked_sigma(sigma: float | None) -> float:
    if sigma is None or not 0.05 <= sigma <= 5:
        raise InputError(
            "Give the spread of single losses as a σ between 0.05 and 5. Most risks lie between 1 and 2.5."
        )
    return sigma


def severe_ratio(sigma: float) -> float:
    """How many times the typical loss is exceeded by one loss in twenty."""
    return float(Lognormal(0, sigma).isf(0.05))


def require_decided(cells: list[StudyCell]) -> None:
    if problem := next((cell.problem for cell in cells if cell.problem), None):
        raise InputError(f"{problem} Under Fit, change its laws, let it rest on judgement, or leave it out.")
    if not any(cell.model for cell in cells):
        raise InputError("The study has no cell yet. Upload losses, or add a risk on the Fit page.")


def leave_out_thin_cells(user: User, study_id: int) -> None:
    with changing(user, study_id, "Left out the cells that cannot be fitted") as work:
        for cell in study_cells(work):
            if cell.problem:
                revise(work.row(CellRow, cell.id), cell.revision, basis=Basis.LEFT_OUT.value)


def confirm_fits(user: User, study_id: int) -> None:
    with changing(user, study_id, "Confirmed the fits") as work:
        require_decided(study_cells(work))
        work.save_section("fit", {"confirmed": True}, 0)
