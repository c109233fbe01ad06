"""`read_losses`, which does what `elicitation losses` does."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd

from elicitation.language import Phrase
from elicitation.library.display import FigureMakers, FrameMakers, Shown, records
from elicitation.library.values import as_keys, with_keywords, wrong_kind
from elicitation.losses.loss_table import Losses
from elicitation.losses.options import ReadOptions
from elicitation.losses.quality import AssessedFile
from elicitation.losses.reader import LossFile, read_loss_source
from elicitation.losses.window import Window, choose_window
from elicitation.reports.losses import loss_charts
from elicitation.reports.losses.file_report import file_report
from elicitation.reports.table import Table
from elicitation.sections import validate
from elicitation.units import Period

_WANTED = Phrase("Give the losses as a path, a list of paths, a DataFrame, or a Series or an array of amounts.")


@dataclass(frozen=True, eq=False)
class LossSource:
    """Where losses come from, and the options with which they have been read, if they have."""

    content: pd.DataFrame | list[Path]
    options: dict[str, Any]

    @classmethod
    def of(cls, given: Any) -> Self:
        if isinstance(given, LossHistory):
            return cls(given._source.content, given._source.options)
        if isinstance(given, pd.DataFrame):
            return cls(given.copy(), {})
        listed = [given] if isinstance(given, str | os.PathLike) else given
        if not isinstance(listed, Sequence | np.ndarray | pd.Series) or isinstance(listed, bytes):
            raise wrong_kind(_WANTED, given)
        if isinstance(listed, Sequence) and listed and all(isinstance(one, str | os.PathLike) for one in listed):
            return cls([Path(one).expanduser() for one in listed], {})
        if any(
            isinstance(one, Sequence | np.ndarray | pd.DataFrame) for one in list(listed[:1]) if type(one) is not str
        ):
            raise wrong_kind(_WANTED, given)
        return cls(pd.Series(listed).to_frame("amount"), {"amount": "amount"})

    @property
    def name(self) -> str:
        return self.content[0].name if isinstance(self.content, list) else Phrase("the table")

    def read(self, options: ReadOptions) -> LossFile:
        with with_keywords():
            return read_loss_source(self.content, options)


def losses_frame(losses: Losses) -> pd.DataFrame:
    return losses.table.reset_index(drop=True)


def losses_figures(losses: Losses, window: Window | None, currency: str) -> FigureMakers:
    def over_time(period: str = Period.YEAR) -> Any:
        assert window
        return loss_charts.over_time(losses, window, Period(period), currency)

    undated = {
        "sizes": lambda: loss_charts.sizes(losses, currency, []),
        "by_risk": lambda: loss_charts.by_cell(losses, currency),
    }
    return undated | ({"over_time": over_time} if window and losses.span else {})


class LossHistory(Shown):
    """The losses that were read, and what was set aside. `to_frame()` has a row for each loss."""

    def __init__(self, source: LossSource, assessed: AssessedFile) -> None:
        self._source, self._assessed, self._file = source, assessed, assessed.file

    def __len__(self) -> int:
        return len(self._file.losses)

    def _dict(self) -> dict[str, Any]:
        return self._assessed.to_dict()

    def _parts(self) -> list[Table | str]:
        return file_report(self._assessed)

    def _frames(self) -> FrameMakers:
        return {
            "losses": lambda: losses_frame(self._file.losses),
            "categories": lambda: records(self._dict()["categories"], "name")[["count", "total"]],
            "set_aside": lambda: records(self._file.set_aside.to_dict("records")).reindex(
                columns=self._file.set_aside.columns
            ),
        }

    def _figures(self) -> FigureMakers:
        losses = self._file.losses
        return losses_figures(losses, choose_window(losses.span, Period.YEAR), self._file.currency or "")


def read_losses(source: Any, **options: Any) -> LossHistory:
    """Read losses from a file, several files, a DataFrame, or a Series or an array of amounts.

    The options are those of `elicitation losses`, under the names that a model file gives them: `amount`, `date`,
    `category`, `dates`, `currency`, `rates`, `only` and so on. Raises `InputError` where the source leaves a doubt.
    """
    given = LossSource.of(source)
    given = LossSource(given.content, given.options | as_keys(options))
    return LossHistory(given, AssessedFile.of(given.read(validate(ReadOptions, given.options))))
