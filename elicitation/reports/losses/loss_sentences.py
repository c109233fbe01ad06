"""What is said in words about a loss file, a history and its window."""

from elicitation.fitting.external import External
from elicitation.language import Phrase, sentences, tr, tr_plural
from elicitation.losses.labels import cell_label
from elicitation.losses.loss_table import Losses
from elicitation.losses.reader import LossFile
from elicitation.losses.update import HistoryUpdate
from elicitation.losses.window import Window
from elicitation.reports.losses.loss_tables import account
from elicitation.study.data.histories import History
from elicitation.taxonomy import CellKey
from elicitation.units import Period, money, number, round_money


def overview(inside: Losses, window: Window, currency: str) -> str:
    """How many losses lie in the window, and what they cost a year."""
    return tr_plural(
        "{count:,} loss from {window}, in {cells}. They cost {cost} a year on average.",
        "{count:,} losses from {window}, in {cells}. They cost {cost} a year on average.",
        count=len(inside),
        window=window,
        cells=tr_plural("{count:,} risk", "{count:,} risks", count=len(inside.cells)),
        cost=round_money(inside.yearly_cost(window), currency),
    )


def origin(history: History, inside: Losses) -> str:
    """The file that a history came from, what became of its rows, and how many losses its window leaves out."""
    outside = len(history.losses) - len(inside)
    left_out = tr_plural(
        "{count:,} loss lies outside the window.", "{count:,} losses lie outside the window.", count=outside
    )
    return sentences(
        tr("From {file}.", file=history.file_name), account(history.reading["rows"]), left_out if outside else None
    )


def changes(update: HistoryUpdate) -> str:
    return tr(
        "{added:,} new, {restated:,} restated, {unchanged:,} already there and counted once, {removed:,} removed. "
        "Validated results keep the history that they used.",
        added=update.added,
        restated=update.restated,
        unchanged=update.unchanged,
        removed=update.removed,
    )


def window_holds(losses: Losses, window: Window, period: Period) -> str:
    """How many periods the window has, and how many of the losses lie in them."""
    count = window.periods(period)
    digits = number(count)
    periods = {
        Period.YEAR: tr_plural("{digits} year", "{digits} years", count=count, digits=digits),
        Period.HALF_YEAR: tr_plural("{digits} half-year", "{digits} half-years", count=count, digits=digits),
        Period.QUARTER: tr_plural("{digits} quarter", "{digits} quarters", count=count, digits=digits),
        Period.MONTH: tr_plural("{digits} month", "{digits} months", count=count, digits=digits),
    }
    return tr_plural(
        "{periods}, holding {inside:,} of the {count:,} loss. Periods with no loss count too.",
        "{periods}, holding {inside:,} of the {count:,} losses. Periods with no loss count too.",
        count=len(losses),
        periods=periods[period],
        inside=losses.count_within(window),
    )


def whole_periods(window: Window, period: Period) -> str:
    """The offer of a window without its partial ends."""
    return {
        Period.YEAR: tr("Use whole years only: {window}", window=window),
        Period.HALF_YEAR: tr("Use whole half-years only: {window}", window=window),
        Period.QUARTER: tr("Use whole quarters only: {window}", window=window),
        Period.MONTH: tr("Use whole months only: {window}", window=window),
    }[period]


def source_title(source: External, key: CellKey, currency: str) -> str:
    """What an external source brings to one risk."""
    used, factor = len(source.sample_for(key)), number(source.factor)
    if source.threshold:
        return tr_plural(
            "{name}: {count:,} loss for this risk, from {threshold} up, times {factor}",
            "{name}: {count:,} losses for this risk, from {threshold} up, times {factor}",
            count=used,
            name=source.name,
            threshold=money(source.threshold, currency),
            factor=factor,
        )
    return tr_plural(
        "{name}: {count:,} loss for this risk, with no threshold, times {factor}",
        "{name}: {count:,} losses for this risk, with no threshold, times {factor}",
        count=used,
        name=source.name,
        factor=factor,
    )


def source_note(file: LossFile, currency: str) -> str:
    """What helps to state an external file's threshold."""
    smallest = tr("Its smallest loss is {amount}.", amount=money(float(file.losses.sizes.min()), currency))
    unnamed = tr("The file names no currency, so its amounts are taken to be in {currency}.", currency=currency)
    return sentences(smallest, None if file.currency else unnamed)


def merges_sentence(stored: History) -> str:
    """The risks whose losses count under another's name. It is empty if there is none."""
    return sentences(
        *(
            Phrase("{cell} is merged into {target}.", cell=cell_label(source), target=cell_label(into))
            for source, into in stored.options.merge.items()
        )
    )
