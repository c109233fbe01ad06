"""The one reader of loss files, for the page, the command line and model files."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from elicitation.errors import Doubt, InputError, naming
from elicitation.isolation import out_of_memory, read_isolated
from elicitation.language import Message
from elicitation.losses.labels import relabel
from elicitation.losses.loss_table import SOURCE, SUBCATEGORY, Losses
from elicitation.losses.netting import account
from elicitation.losses.netting.entries import Entries, read_entries
from elicitation.losses.netting.events import cancel_reversals, net_events, settle_dates, settle_sign
from elicitation.losses.netting.ledger import Ledger
from elicitation.losses.netting.repeats import repeat_warnings, set_repeats_aside
from elicitation.losses.options import ROLES, ReadOptions
from elicitation.losses.set_aside import SetAside
from elicitation.losses.sheets import Sheet, is_workbook, read_sheets, require_size
from elicitation.losses.tables.amount_question import require_amount
from elicitation.losses.tables.columns import choose_columns
from elicitation.losses.tables.register import Register
from elicitation.losses.tables.row_choice import unmatched_choices
from elicitation.losses.tables.row_labels import Chosen, read_events, read_labels, require_storable
from elicitation.losses.tables.sheet_choice import choose_tables, concerning

# What to do about a table that takes too much memory or time.
LIGHTEN = Message(
    "lighten-table",
    "Copy the table alone into a new file, without the sheets, columns and far cells that are not needed. "
    "In a spreadsheet, Ctrl+End goes to the farthest cell.",
)
OPENING = Message("opening-file", "Opening the file")
_FINDING = Message("finding-columns", "Finding the columns")
_READING = Message("reading-amounts", "Reading amounts and dates")
_CHECKING = Message("checking-rows", "Checking each row")
_FOLLOWS_THE_OTHERS = Message(
    "formats-from-others", "Its dates or amounts can be read in two ways, and were read as the others are written."
)
# By a stage's code, roughly how much of the work is done while it runs.
SHARE_DONE = {OPENING.code: 0.1, _FINDING.code: 0.4, _READING.code: 0.6, _CHECKING.code: 0.85}


@dataclass(frozen=True, eq=False)
class LossFile:
    """What was understood. Every row is in `rows`, as read, merged, set aside or layout.

    Where several sheets or files were read, the headers, columns and formats are those of the first.
    """

    losses: Losses
    set_aside: SetAside
    rows: dict[str, int]
    sheets: list[str]
    headers: list[str]
    columns: dict[str, str | None]
    dates: str | None
    decimal: str
    unit: float
    currency: str | None
    warnings: list[str]

    @property
    def sheet(self) -> str:
        return ", ".join(self.sheets)

    def relabelled(self, options: ReadOptions) -> Self:
        """Under the user's mapping and merges, which need no second reading."""
        table, unused = relabel(self.losses.table, options.categories, options.business_lines, options.merge)
        return replace(self, losses=Losses(table, self.losses.postings), warnings=self.warnings + unused)

    def to_dict(self) -> dict[str, Any]:
        span = self.losses.span
        return {
            "count": len(self.losses),
            "total": self.losses.total,
            "first_date": span[0].isoformat() if span else None,
            "last_date": span[1].isoformat() if span else None,
            "currency": self.currency,
            "unit": self.unit,
            "columns": self.columns,
            "rows": self.rows,
            "categories": [
                {"name": key.category, "count": len(losses), "total": losses.total} | _subcategories(losses)
                for key, losses in self.losses.without_lines().cells.items()
            ],
            "set_aside": self.set_aside.filter(["row", "reason", SOURCE]).to_dict("records"),
            "set_aside_total": float(self.set_aside["amount"].sum()),
            "postings": {"count": len(postings), **postings.totals} if (postings := self.losses.postings) else None,
            "warnings": list(self.warnings),
        }


def _subcategories(losses: Losses) -> dict[str, Any]:
    if SUBCATEGORY not in losses.table:
        return {}
    groups = losses.table.groupby(SUBCATEGORY)["amount"]
    return {"subcategories": [{"name": name, "count": len(one), "total": one.sum()} for name, one in groups if name]}


def read_file(path: Path) -> bytes:
    try:
        require_size(path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise InputError(
            Message(
                "file-cannot-be-opened",
                "The file cannot be opened ({reason}). Check its name and folder.",
                reason=error.strerror,
            )
        ) from None


def read_loss_file(
    path: Path | Sequence[Path], options: ReadOptions, progress: Callable[[Message], None] | None = None
) -> LossFile:
    """Read the losses in a file on disk, or in several as one register. A refusal names the file.

    A small workbook can unfold into any size inside its parser, so it is read in a process of its own. Text cannot.
    """
    paths = [path] if isinstance(path, Path) else list(path)
    return read_file_contents(paths, file_contents(paths), options, progress)


def file_contents(paths: Sequence[Path]) -> list[tuple[str, bytes]]:
    """Each file's bytes, under the name that tells it from the others."""
    contents, told_apart = [], len({one.name for one in paths}) == len(paths)
    for one in paths:
        with naming(str(one)):
            contents.append((one.name if told_apart else str(one), read_file(one)))
            require_size(sum(len(content) for _, content in contents))
    return contents


def read_file_contents(
    paths: Sequence[Path],
    contents: Sequence[tuple[str, bytes]],
    options: ReadOptions,
    progress: Callable[[Message], None] | None = None,
) -> LossFile:
    with concerning(str(paths[0]) if len(paths) == 1 else ""):
        if any(is_workbook(content) for _, content in contents):
            return read_isolated(_read_contents, contents, options, remedy=LIGHTEN, progress=progress)
        try:
            return _read_contents(contents, options, progress)
        except MemoryError:
            raise out_of_memory(LIGHTEN) from None


def open_files(contents: Sequence[tuple[str, bytes]], encoding: str | None) -> dict[str, list[Sheet]]:
    """Each file's sheets, under its name."""
    files: dict[str, list[Sheet]] = {}
    for place, (name, content) in enumerate(contents):
        if same := [other for other, earlier in contents[:place] if earlier == content]:
            raise InputError(
                Message(
                    "file-given-twice", '"{name}" is the same as "{other}". Give it once.', name=name, other=same[0]
                )
            )
        with concerning(name if len(contents) > 1 else ""):
            files[name if name not in files else f"{name} ({place + 1})"] = read_sheets(content, encoding)
    return files


def _read_contents(
    contents: Sequence[tuple[str, bytes]], options: ReadOptions, progress: Callable[[Message], None] | None = None
) -> LossFile:
    return read_tables(choose_tables(open_files(contents, options.encoding), options), options, progress)


def read_losses(
    sheets: list[Sheet], options: ReadOptions, progress: Callable[[Message], None] | None = None
) -> LossFile:
    """Find the losses in one file's sheets."""
    return read_tables(choose_tables({"": sheets}, options), options, progress)


def read_tables(
    tables: Sequence[Register], options: ReadOptions, progress: Callable[[Message], None] | None = None
) -> LossFile:
    """Find the losses in these tables, and account for every other row. `progress` is told of each stage.

    Where they can be read in several ways, a `Doubt` names the option that settles it.
    """
    report = progress or (lambda stage: None)
    report(_FINDING)
    chosen = []
    for table in tables:
        with concerning(table.source):
            chosen.append((table, choose_columns(table, options)))
    require_amount(chosen, options)

    report(_READING)
    # Arrow works outside the interpreter's lock, so the columns are done side by side.
    with ThreadPoolExecutor(4) as pool:
        events, labelled = pool.submit(read_events, chosen), pool.submit(read_labels, chosen, options)
        parts = _read_parts(chosen, options, pool)
    (ids, numbers), (labels, most_risks) = events.result(), labelled.result()
    ledger, labels = Ledger.of(parts, numbers), labels.assign(event_id=ids)

    report(_CHECKING)
    warnings = account.amounts_differ(ledger) + account.of_each_part(ledger, [part.warnings for part in parts])
    warnings += unmatched_choices(tables, options)
    settle_sign(ledger, warnings)
    cancel_reversals(ledger)
    dated_by_event = settle_dates(ledger)
    alike = set_repeats_aside(ledger, options)
    currency, later = ledger.convert(options, warnings), list[str]()
    require_storable(labels, ledger.read, most_risks, chosen)
    losses = net_events(ledger, labels, options, later)
    set_aside = account.gather_set_aside(ledger, losses, currency or "", warnings)
    warnings += account.without_events(ledger, options) + account.netted(ledger, currency or "")
    warnings += repeat_warnings(ledger, alike, options, currency or "")
    warnings += account.noticed(ledger, dated_by_event, currency or "")
    warnings += account.about_events(ledger, losses, currency or "", later)
    first = parts[0]
    return LossFile(
        losses=losses,
        set_aside=set_aside,
        rows=account.count_rows(ledger, losses),
        sheets=list(dict.fromkeys(table.sheet.name for table in tables if table.sheet.name)),
        headers=first.table.names,
        columns={role: _first_named(parts, role) for role in ROLES},
        dates=first.order,
        decimal=first.amount.decimal,
        unit=first.unit,
        currency=currency,
        warnings=warnings,
    ).relabelled(options)


def _first_named(parts: Sequence[Entries], role: str) -> str | None:
    return next(filter(None, (part.table.name(getattr(part.columns, role)) for part in parts)), None)


def _read_parts(chosen: Chosen, options: ReadOptions, pool: Executor) -> list[Entries]:
    """A short sheet may not show its order of day and month, or its decimal mark. The others then do."""
    parts: dict[int, Entries] = {}
    for last_try in (False, True):
        shown: dict[str, set[Any]] = {
            "dates": {part.order for part in parts.values()} - {None},
            "decimal": {part.amount.decimal for part in parts.values() if part.amount.settled},
        }
        agreed = {name: values.pop() for name, values in shown.items() if len(values) == 1}
        for place, (table, columns) in enumerate(chosen):
            if place in parts:
                continue
            try:
                with concerning(table.source):
                    parts[place] = read_entries(table, columns, options.model_copy(update=agreed), pool)
            except Doubt as doubt:
                if last_try or len(chosen) == 1 or doubt.code not in ("date-order-unclear", "decimal-mark-unclear"):
                    raise
                continue
            parts[place].warnings.extend([_FOLLOWS_THE_OTHERS] * last_try)
    return [parts[place] for place in sorted(parts)]
