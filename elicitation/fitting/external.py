"""Other firms' losses. They inform the size of a loss, and never how often the firm has one."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from elicitation.errors import InputError, naming
from elicitation.fitting.sample import Sample
from elicitation.language import Message, Plural, about
from elicitation.losses.loss_table import SUBCATEGORY, Losses
from elicitation.losses.options import ReadOptions
from elicitation.losses.reader import LossFile, read_loss_file
from elicitation.taxonomy import ALL_LOSSES, CellKey, finer_label, label_of, read_category
from elicitation.units import money, number


@dataclass(frozen=True, eq=False)
class External:
    """`threshold` is in the source's own amounts. `factor` scales them, and it, to the firm's size.

    `former` has the keys that a renamed cell had before, the latest first. The source may know it by one of those.
    """

    name: str
    losses: Losses
    threshold: float = 0.0
    factor: float = 1.0
    former: Mapping[CellKey, Sequence[CellKey]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not 0 < self.factor < math.inf:
            raise InputError(
                Message(
                    "factor-not-positive",
                    "The scaling factor must be above 0, not {factor}. Give 1 for none.",
                    factor=number(self.factor),
                )
            )
        if not 0 <= self.threshold <= self.losses.sizes.max():
            raise InputError(
                Message(
                    "source-threshold-out-of-range",
                    "The threshold of {source} must lie between 0 and its largest loss, {largest}.",
                    source=self.name,
                    largest=money(float(self.losses.sizes.max())),
                )
            )

    def sample_for(self, key: CellKey) -> Sample:
        """The losses of the cell's category, in any business line; all of them, if either has no category."""
        samples = [self._sample_of(one) for one in (key, *self.former.get(key, ()))]
        return next(filter(len, samples), samples[0])

    def _sample_of(self, key: CellKey) -> Sample:
        categories = self.losses.table["category"].str.casefold()
        wanted = categories.isin([key.category.casefold(), ALL_LOSSES.casefold()]) | (key.category == ALL_LOSSES)
        # A cell may go by a label, such as "Fraude interno" or "EL0701", that the reader took up to Basel's.
        if not (finer := finer_label(key.category)):
            wanted |= categories == read_category(key.category).casefold()
        elif SUBCATEGORY in self.losses.table:
            wanted |= self.losses.table[SUBCATEGORY].str.casefold() == finer.casefold()
        sizes = self.losses.sizes[wanted.to_numpy()]
        return Sample(np.sort(sizes[sizes >= self.threshold]) * self.factor, self.threshold * self.factor)


def read_external(
    path: Path, options: ReadOptions, threshold: float, factor: float, currency: str | None, warnings: list[str]
) -> External:
    """Read a file of other firms' losses, and add what its reader should know to `warnings`.

    `currency` is that of the firm's losses. A file in another is refused, unless `options` gives its rate.
    """
    file = read_loss_file(path, options.model_copy(update={"currency": currency or options.currency}))
    return as_external(path.name, file, threshold, factor, currency or options.currency, warnings)


def as_external(
    name: str, file: LossFile, threshold: float, factor: float, currency: str | None, warnings: list[str]
) -> External:
    """The same, for losses that have been read in the `currency` wanted, if one was."""
    warnings += [about(name, warning) for warning in file.warnings]
    with naming(name):
        if file.currency and not currency:
            raise InputError(
                Message(
                    "source-currency-unmatched",
                    "It is in {currency}, and the firm's losses name no currency. "
                    "Give theirs (--currency, or currency in a model file), and a rate if it is another.",
                    currency=file.currency,
                )
            )
        return External(name, file.losses, threshold, factor)


def external_samples(sources: Sequence[External], key: CellKey, own: Sample) -> tuple[dict[str, Sample], list[str]]:
    """Each source's losses for a cell, and what the user should know about them."""
    samples: dict[str, Sample] = {}
    warnings: list[str] = []
    for source in sources:
        sample = source.sample_for(key)
        if not len(sample):
            warnings.append(
                Message(
                    "source-lacks-category",
                    '{source} has no loss in the category "{category}", so it is not used for it.',
                    source=source.name,
                    category=label_of(key.category),
                )
            )
            continue
        again = source.name in samples
        samples[Message("source-again", "{source} (again)", source=source.name) if again else source.name] = sample
        if not source.threshold and len(own) and sample.amounts[0] > own.median:
            warnings.append(
                Plural(
                    "source-looks-truncated",
                    "{source} has no threshold, yet its {count:,} loss lies above the firm's median. "
                    "If it lists only large losses, give its threshold.",
                    "{source} has no threshold, yet its {count:,} losses all lie above the firm's median. "
                    "If it lists only large losses, give its threshold.",
                    count=len(sample),
                    source=source.name,
                )
            )
    return samples, warnings
