"""Giving a risk another name, with all that is stored by its name."""

from dataclasses import replace

from elicitation.capital.analysis.finding import Finding
from elicitation.capital.analysis.result import compute_capital
from elicitation.errors import Conflict, InputError
from elicitation.language import Message, Phrase, store
from elicitation.losses.labels import key_named
from elicitation.study.access.work import (
    CHANGED_MEANWHILE,
    FACILITATOR,
    User,
    Work,
    changing,
    clean_name,
    reading,
    revise,
)
from elicitation.study.audit import actions
from elicitation.study.data import following
from elicitation.study.data.cells import typed_key
from elicitation.study.data.histories import History, add_relabelled, current_history
from elicitation.study.data.renamings import Renaming, former_names, renamed, renamings_of
from elicitation.study.delphi.briefing_defaults import SITUATIONS
from elicitation.study.results.blending import build_draft
from elicitation.study.results.replies import carry_replies, replies_of
from elicitation.study.storage.schema import CellRow
from elicitation.taxonomy import CellKey, fold, scenario_key


class NameTaken(InputError):
    """The risk `source` would get the name of `target`. If both have losses, they can be merged instead."""

    def __init__(self, source: CellRow, target: CellRow) -> None:
        super().__init__(
            Message(
                "risk-name-taken",
                "{risk} is there already, so nothing was renamed. Choose another name.",
                risk=target.key.name,
            )
        )
        self.source, self.target = source.id, target.id


def rename_risk(user: User, study_id: int, cell_id: int, old: CellKey, new: CellKey, everywhere: bool = False) -> None:
    """Give the risk that the user saw as `old` the category, business line and scenario's title of `new`.

    With `everywhere`, every risk that shares its category or its line takes the new one too.
    """
    with user.database.writing(), reading(user, study_id, FACILITATOR) as work:
        work.require_unfrozen()
        row, rows = work.row(CellRow, cell_id), work.rows(CellRow)
        title = scenario_key(clean_name(new.scenario, Phrase("The scenario's name"))) if row.scenario else ""
        new = typed_key(new.category, new.business_line, title)
        if row.key == new:
            return
        if row.key != old:
            raise Conflict(CHANGED_MEANWHILE)
        renaming, history = _renaming(row, new, rows, everywhere), current_history(work)
        _require_free(work, renaming, rows, history)
        answered = _findings(work) if replies_of(work).given else []
        order = _order(work)
        with changing(user, study_id, actions.RISK_RENAMED, reason=_reason(old, new)):
            _keep_situations(rows, renaming)
            following.rekey(work, renaming)
            if history:
                _rename_losses(work, history, renaming)
            _keep_correlations(work, [renaming.applied_to(key) for key in order])
            if answered:
                names = {str(before.name): str(after.name) for before, after in renaming.risks.items()}
                carry_replies(work, answered, _findings(work), names)
        # A validated version finds the appetite that it was signed with by the entries of this action.
        with changing(user, study_id, actions.APPETITE_SET):
            following.rename_limits(work, renaming.risks)
        with changing(user, study_id, actions.DECISIONS_SET):
            following.rename_decisions(work, renaming.risks)


def _reason(old: CellKey, new: CellKey) -> str:
    return Phrase('"{old}" is now "{new}".', old=old.name, new=new.name)


def _renaming(row: CellRow, new: CellKey, rows: list[CellRow], everywhere: bool) -> Renaming:
    """The scenarios that were made of a risk's losses go with it."""
    old = row.key
    categories = {old.category: new.category} if everywhere and old.category != new.category else {}
    lines = {old.business_line: new.business_line} if everywhere and old.business_line != new.business_line else {}
    apart = {
        one.key: new._replace(scenario=one.key.scenario)
        for one in rows
        if (one.told or {}).get("origin", {}).get("cell") == row.id and one.key[:2] == old[:2]
    }
    asked = Renaming(apart | {old: new}, categories, lines)
    return replace(asked, risks={one.key: key for one in rows if (key := asked.applied_to(one.key)) != one.key})


def _require_free(work: Work, renaming: Renaming, rows: list[CellRow], history: History | None) -> None:
    """A name must stand for one risk, also in a loss file that still has the labels of the first."""
    holders = {fold(row.key.name): row for row in rows if row.key not in renaming.risks}
    made = [*renamings_of(work), renaming]
    merged = {fold(source): target for source, target in history.options.merge.items()} if history else {}
    for row in (row for row in rows if row.key in renaming.risks):
        new = renaming.risks[row.key]
        if (holder := holders.setdefault(fold(new.name), row)) is not row:
            raise NameTaken(row, holder)
        others = [key for key, earlier in former_names(made).items() if new in earlier and key != new]
        heir = merged.get(fold(new.name), row.key.name)
        if others or renamed(new, made) != new or heir != row.key.name:
            raise InputError(
                Message(
                    "risk-name-was-used",
                    'The losses that a file labels "{name}" count under {risk} in this study. Choose another name.',
                    name=new.name,
                    risk=heir if heir != row.key.name else next(iter(others), renamed(new, made)).name,
                )
            )


def _keep_situations(rows: list[CellRow], renaming: Renaming) -> None:
    """Basel's usual story goes with the category, so a risk that takes a name of its own needs a copy."""
    for row in rows:
        new = renaming.applied_to(row.key)
        if row.situations is None and row.category in SITUATIONS and new.category not in SITUATIONS:
            row.situations = [[store(text) for text in SITUATIONS[row.category]]]


def _rename_losses(work: Work, history: History, renaming: Renaming) -> None:
    """The merges are kept under the new names, since a later file is renamed before it is merged."""
    names = {str(old.name): old for old in renaming.risks}
    pairs = (
        [str(renaming.applied_to(names.get(name) or key_named(name)).name) for name in pair]
        for pair in history.options.merge.items()
    )
    merges = {source: target for source, target in pairs if fold(source) != fold(target)}
    if renaming.risks.keys() & history.losses.cells.keys() or merges != history.options.merge:
        add_relabelled(work, renaming.risks, merges)


def _findings(work: Work) -> list[Finding]:
    try:
        return list(compute_capital(build_draft(work).model).findings)
    except InputError:  # a study with no capital has no findings either
        return []


def _matrix(work: Work) -> list[list[float]] | None:
    method = work.section("method")
    given = method.body.get("dependence", {}).get("correlation") if method else None
    return given if isinstance(given, list) and not work.section(following.CORRELATED) else None


def _order(work: Work) -> list[CellKey]:
    return [cell.key for cell in build_draft(work).model.cells] if _matrix(work) else []


def _keep_correlations(work: Work, before: list[CellKey]) -> None:
    """A matrix from before release 0.8.0 has only the order of the risks to go by, and that follows their names."""
    method, matrix = work.section("method"), _matrix(work)
    if method and matrix and len(matrix) == len(before):
        places = [before.index(key) for key in _order(work)]
        dependence = method.body["dependence"] | {"correlation": [[matrix[i][j] for j in places] for i in places]}
        revise(method, method.revision, body=method.body | {"dependence": dependence})
