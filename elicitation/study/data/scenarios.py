"""A study's scenarios: told by the facilitator, suggested by an expert, or made from a loss that is set apart."""

from dataclasses import asdict

import numpy as np

from elicitation.capital.analysis.law_choice import MOST_SET_APART
from elicitation.errors import Conflict, InputError
from elicitation.language import Message, Phrase
from elicitation.panel.scenario import Scenario
from elicitation.study.access.work import CHANGED_MEANWHILE, Role, User, changing, clean_name, clean_text, revise
from elicitation.study.audit import actions
from elicitation.study.data.cell_fits import origin_of
from elicitation.study.data.cells import Basis, new_cell, require_usable, study_cell
from elicitation.study.storage.schema import CellRow
from elicitation.taxonomy import loss_scenario

MOST_SUGGESTED = 50


def add_scenario(
    user: User, study_id: int, name: str, category: str, business_line: str, scenario: Scenario, story: str = ""
) -> int:
    """Add a rare event, told by how often it happens and what it costs.

    An expert's is only a suggestion, with no name on it, until the facilitator takes it into the study.
    """
    with changing(user, study_id, actions.SCENARIO_ADDED, {Role.FACILITATOR, Role.EXPERT}) as work:
        basis = Basis.SUGGESTED if work.role is Role.EXPERT else Basis.SCENARIO
        if basis is Basis.SUGGESTED and len(work.rows(CellRow, CellRow.basis == basis)) >= MOST_SUGGESTED:
            raise InputError(
                Message(
                    "too-many-suggestions",
                    "{most} suggestions are waiting already. Tell your facilitator about this one.",
                    most=MOST_SUGGESTED,
                )
            )
        story = clean_text(story, Phrase("What happens"))
        situations = [["", story, ""]] if story else []
        name = clean_name(name, Phrase("The scenario's name"))
        return new_cell(
            work, category, business_line, name, basis=basis.value, told=asdict(scenario), situations=situations
        )


def retell_scenario(user: User, study_id: int, cell_id: int, revision: int, scenario: Scenario) -> None:
    with changing(user, study_id, actions.SCENARIO_CHANGED) as work:
        row = work.row(CellRow, cell_id)
        if row.told is None:
            raise InputError(Message("risk-is-no-scenario", "This risk is no scenario."))
        revise(row, revision, told=row.told | asdict(scenario))


def set_apart(
    user: User, study_id: int, cell_id: int, losses_seen: int, count: int, multiple: float, reason: str
) -> None:
    """Each of a cell's `count` largest losses becomes a scenario that happens once in the window, at that typical size.

    `multiple` gives the severe loss. Leaving such a scenario out returns its loss to the history.
    """
    with changing(user, study_id, actions.LOSSES_SET_APART, reason=reason) as work:
        cell = study_cell(work, cell_id)
        if cell.fit is None or cell.basis is not Basis.HISTORY or not cell.fit.years:
            raise InputError(Message("risk-has-no-history", "{risk} does not rest on a loss history.", risk=cell.name))
        if cell.fit.count != losses_seen:
            raise Conflict(CHANGED_MEANWHILE)
        if not 1 <= count <= min(MOST_SET_APART, cell.fit.count) or not reason.strip():
            raise InputError(
                Message(
                    "set-apart-needs-reason",
                    "Set 1 to {most} losses apart, and give the reason. The evaluator will read it.",
                    most=MOST_SET_APART,
                )
            )
        losses, rows = cell.fit.losses, {row.key: row for row in work.rows(CellRow)}
        for position in np.argsort(-losses.sizes, kind="stable")[:count].tolist():
            day, amount = origin_of(losses, position)
            origin = {"cell": cell_id, "day": day, "amount": amount}
            typical = float(losses.amounts[position])  # at restated prices, if the study has any
            told = asdict(Scenario(cell.fit.years, typical, multiple * typical)) | {"origin": origin}
            values = {
                "basis": Basis.SCENARIO.value,
                "told": told,
                "model_reason": clean_text(reason, Phrase("The reason")),
            }
            name = loss_scenario(int(losses.table["row"].iloc[position]), day if losses.span else None)
            if earlier := rows.get(cell.key._replace(scenario=name)):
                revise(earlier, earlier.revision, **values)
            else:
                new_cell(work, cell.key.category, cell.key.business_line, name, **values)
        if not cell.method.bayesian:  # a Bayesian fit is then out of date, and the page says so
            require_usable(work, cell_id)
