"""A study's loss history and its window."""

import datetime as dt
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any

from elicitation import limits
from elicitation.errors import Conflict, InputError
from elicitation.fitting.sample import Sample
from elicitation.language import Message, Phrase, sentences, store
from elicitation.losses.flags import restore_warning
from elicitation.losses.loss_table import Losses, packed_digest, packed_under
from elicitation.losses.options import ReadOptions
from elicitation.losses.reader import LossFile
from elicitation.losses.restating import Restatement
from elicitation.losses.set_aside import SetAside, pack_set_aside, unpack_set_aside
from elicitation.losses.update import HistoryUpdate, Mode, first_history, update_history
from elicitation.losses.window import Window
from elicitation.study.access.work import FACILITATOR, User, Work, changing, clean_name, reading, revise
from elicitation.study.assumptions import assumptions_of
from elicitation.study.audit import actions
from elicitation.study.data import following
from elicitation.study.data.orphans import FOLD, Fate, Orphan, find_orphans, folds_of, require_fates, with_folds
from elicitation.study.data.renamings import Renaming, renamings_of
from elicitation.study.recent import Recent
from elicitation.study.storage.schema import CellRow, HistoryRow, ResultRow, RoundRow, SourceRow
from elicitation.taxonomy import CellKey

# In the reading of a merged history: the hash of the one that it was made from.
BEFORE_MERGE = "before_merge"

_unpacked: Recent[Losses] = Recent(10)


@dataclass(frozen=True, eq=False)
class History:
    """`reading` is what the reader understood of the newest file: its options, columns, rows and warnings.

    `renamings` are those that a later file is read under. Only `get_history` gives them.
    """

    id: int
    file_name: str
    saved_at: dt.datetime
    losses: Losses
    window: Window
    reading: dict[str, Any]
    renamings: tuple[Renaming, ...] = ()

    @property
    def options(self) -> ReadOptions:
        return ReadOptions.model_validate(self.reading["options"])


def current_history(work: Work) -> History | None:
    rows = work.rows(HistoryRow)
    return _history(rows[-1], work.study.window_start, work.study.window_end) if rows else None


def require_history(work: Work) -> History:
    if (history := current_history(work)) is None:
        raise InputError(Message("window-without-history", "There is no loss history yet. Upload one first."))
    return history


def restatement_of(work: Work, history: History | None) -> tuple[Restatement, str | None]:
    """The study's prices and exposure. Where they no longer cover its window they are left aside, and it says why."""
    restatement = assumptions_of(work).restatement
    try:
        if history and restatement:
            restatement.check(history.losses, history.window)
    except InputError as error:
        remedy = Message("not-restated", "Until that is mended, on the Loss history page, nothing is restated.")
        return Restatement(), sentences(error.message, remedy)
    return restatement, None


def history_behind(work: Work, result: ResultRow) -> History | None:
    if result.history_id is None:
        return None
    return _history(work.row(HistoryRow, result.history_id), result.window_start, result.window_end)


def unpacked(row: HistoryRow | SourceRow) -> Losses:
    if isinstance(row, HistoryRow) and row.postings_digest:
        return _unpacked.get((row.digest, row.postings_digest), lambda: Losses.unpack(row.losses, row.postings))
    return _unpacked.get(row.digest, lambda: Losses.unpack(row.losses))


def packed_columns(losses: Losses) -> dict[str, Any]:
    """The losses and their postings as a history's row holds them, each with the hash that the trail records."""
    packed, postings = losses.pack(), None if losses.postings is None else losses.postings.pack()
    return {
        "losses": packed,
        "digest": packed_digest(packed),
        "postings": postings,
        "postings_digest": postings and packed_digest(postings),
    }


def add_like(work: Work, like: HistoryRow, **changed: Any) -> None:
    """A new history from the same file as an earlier one."""
    kept = {name: getattr(like, name) for name in ("file_name", "set_aside", "postings", "postings_digest")}
    work.session.add(HistoryRow(study_id=work.study.id, **kept | changed))


def add_relabelled(
    work: Work, moves: Mapping[CellKey, CellKey], merges: Mapping[str, str], more: Mapping[str, Any] | None = None
) -> None:
    """A new history, with these risks' losses under other keys. `more` goes into its reading."""
    last = work.rows(HistoryRow)[-1]
    reading = {name: value for name, value in last.reading.items() if name != BEFORE_MERGE}
    reading |= {"options": reading["options"] | {"merge": merges}, **(more or {})}
    packed = packed_under(last.losses, moves)
    add_like(work, last, reading=reading, losses=packed, digest=packed_digest(packed), created_at=last.created_at)


def _history(row: HistoryRow, start: dt.date | None, end: dt.date | None) -> History:
    assert start
    assert end
    understood = row.reading | {"warnings": [restore_warning(one) for one in row.reading["warnings"]]}
    return History(row.id, row.file_name, row.created_at, unpacked(row), Window(start, end), understood)


def get_history(user: User, study_id: int, version: int | None = None) -> History | None:
    """The study's history today, or the one that a validated version used."""
    with reading(user, study_id) as work:
        if version is None:
            history = current_history(work)
            return history and replace(history, renamings=tuple(one for one in renamings_of(work) if not one.merge))
        return next((history_behind(work, row) for row in work.rows(ResultRow, ResultRow.version == version)), None)


def get_set_aside(user: User, study_id: int, history_id: int) -> SetAside:
    """The rows of a history's file that were not taken for losses, each with its reason."""
    with reading(user, study_id) as work:
        packed = work.row(HistoryRow, history_id).set_aside
    return unpack_set_aside(packed)


def count_thin_cells(losses: Losses) -> int:
    """How many cells could not be fitted if these losses were saved as they are."""
    return sum(bool(Sample.of(cell.sizes).too_thin) for cell in losses.cells.values())


def require_currency(file: LossFile, currency: str) -> None:
    if file.currency not in (None, currency):
        raise InputError(
            Message(
                "file-in-other-currency",
                "The file is in {file} and the study in {study}. Give a rate.",
                file=file.currency,
                study=currency,
            )
        )


def get_orphans(user: User, study_id: int, losses: Losses) -> list[Orphan]:
    """The risks whose answers would lose their losses, if these became the history. Saving needs a fate for each."""
    with reading(user, study_id, FACILITATOR) as work:
        before = current_history(work)
        return find_orphans(work, before.losses, losses) if before else []


def check_room(user: User, study_id: int, losses: Losses, carried: Collection[int] = ()) -> None:
    """Refuses, as saving would, a history that the study cannot hold. `carried` are the risks that get another name."""
    with reading(user, study_id, FACILITATOR) as work:
        _require_room(work, losses, carried)


def folded_update(stored: Losses, new: Losses, mode: Mode, folds: Mapping[CellKey, CellKey]) -> HistoryUpdate:
    """The risks are folded first, since a loss with no event ID is known again by its risk."""
    return replace(update_history(stored.merged(folds), new.merged(folds), mode), before=stored)


def save_history(
    user: User,
    study_id: int,
    file_name: str,
    file: LossFile,
    options: ReadOptions,
    window: Window,
    mode: Mode = "replace",
    replaces: int | None = None,
    fates: Mapping[int, Fate] | None = None,
) -> None:
    """Make a file the study's loss history, or join it to the one that is there.

    `replaces` is the history that the user saw. Its row stays, for the results that used it. `fates` say, by a risk's
    id, what becomes of each that `get_orphans` finds.
    """
    with user.database.writing(), reading(user, study_id, FACILITATOR) as work:
        work.require_unfrozen()
        require_currency(file, work.study.currency)
        before, fates = current_history(work), fates or {}
        losses = update_history(before.losses, file.losses, mode).losses if before else first_history(file.losses)
        orphans = find_orphans(work, before.losses, losses) if before else []
        if before and (folds := folds_of(orphans, fates)):
            options = options.model_copy(update={"merge": with_folds(options.merge, folds, losses)})
            losses = folded_update(before.losses, file.losses, mode, folds).losses
        packed = packed_columns(losses)
        settled = before and options.merge == before.options.merge and all(one.key in losses.cells for one in orphans)
        if before and settled and before.window == window and _holds(work.row(HistoryRow, before.id), packed):
            return
        if (before.id if before else None) != replaces:
            raise Conflict(
                Message(
                    "history-saved-meanwhile",
                    "Someone else has just saved a loss history. Look at what changes now, then save again.",
                )
            )
        require_fates(orphans, fates)
        carried = {one: risk for one in orphans if (risk := fates[one.cell_id].risk)}
        _require_room(work, losses, [one.cell_id for one in carried])
        _require_losses(losses, window)
        _require_same_threshold(work, before, window)
        understood = {name: getattr(file, name) for name in ("sheet", "columns", "rows", "unit", "currency")}
        understood["warnings"] = [store(warning) for warning in file.warnings]
        row = HistoryRow(
            study_id=study_id,
            file_name=clean_name(file_name[-limits.NAME_CHARACTERS :], Phrase("The file's name")),
            reading=understood | {"mode": mode, "options": options.model_dump(exclude_defaults=True)},
            set_aside=pack_set_aside(file.set_aside),
            **packed,
        )
        with changing(user, study_id, actions.ANSWERS_CARRIED_OVER):
            for one, risk in carried.items():
                following.carry_over(work, one.cell_id, risk)
        with changing(user, study_id, actions.HISTORY_SAVED):
            work.session.add(row)
            if confirmed := work.section("fit"):  # nobody has seen the fits to these losses
                work.session.delete(confirmed)
            revise(work.study, work.study.revision, window_start=window.start, window_end=window.end)
            following.follow_cells(work, losses)
            following.hand_on(work, [one for one in orphans if fates[one.cell_id] != FOLD])
        # A validated version finds the appetite that it was signed with by the entries of this action.
        renamed = {one.key: risk for one, risk in carried.items()}
        with changing(user, study_id, actions.APPETITE_SET):
            following.rename_limits(work, renamed)
        with changing(user, study_id, actions.DECISIONS_SET):
            following.rename_decisions(work, renamed)


def _require_room(work: Work, losses: Losses, carried: Collection[int]) -> None:
    if len(losses) > limits.FILE_ROWS:
        raise InputError(
            Message(
                "history-too-long",
                "The history would hold over {limit:,} losses. Replace it instead.",
                limit=limits.FILE_ROWS,
            )
        )
    if len(losses.postings or ()) > limits.POSTINGS:
        raise InputError(
            Message(
                "history-too-many-postings",
                "The history would hold over {limit:,} postings. Replace it with a shorter one.",
                limit=limits.POSTINGS,
            )
        )
    following.require_room_for(work, losses.cells, carried)


def _holds(row: HistoryRow, packed: dict[str, Any]) -> bool:
    return (row.digest, row.postings_digest) == (packed["digest"], packed["postings_digest"])


def set_window(user: User, study_id: int, revision: int, window: Window) -> None:
    with changing(user, study_id, actions.WINDOW_CHANGED) as work:
        history = require_history(work)
        _require_losses(history.losses, window)
        _require_same_threshold(work, history, window)
        revise(work.study, revision, window_start=window.start, window_end=window.end)


def _require_same_threshold(work: Work, before: History | None, window: Window) -> None:
    """A restated threshold follows the window, and experts have spoken of the losses above it."""
    restatement = restatement_of(work, before)[0]
    if not (before and restatement.prices and work.rows(RoundRow)):
        return
    if any(work.study.threshold if row.threshold is None else row.threshold for row in work.rows(CellRow)) and (
        restatement.threshold(1, window) != restatement.threshold(1, before.window)
    ):
        raise InputError(
            Message(
                "window-changes-question",
                "At restated prices, this window would move a collection threshold, and the experts have been asked "
                "about the losses above it. Keep the window's first and last year, or start a new study.",
            )
        )


def _require_losses(losses: Losses, window: Window) -> None:
    if losses.span and not window.holds(losses.dates).any():
        raise InputError(
            Message(
                "window-misses-history",
                "No loss lies in the window, {window}. The losses run from {span}.",
                window=window,
                span=Window(*losses.span),
            )
        )
