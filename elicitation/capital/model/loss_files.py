"""The loss files that a model file names, and the laws that are fitted to them."""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

from elicitation.capital.model.file_keys import LossesSection
from elicitation.distributions import SEVERITIES, SeverityLaw
from elicitation.distributions.mixtures import Average
from elicitation.errors import InputError, naming
from elicitation.fitting.cells import CellFit, fit_counts, fit_sizes
from elicitation.fitting.external import External, read_external
from elicitation.fitting.fit import FitMethod
from elicitation.fitting.options import FitOptions
from elicitation.losses.loss_table import Losses
from elicitation.losses.quality import window_warnings
from elicitation.losses.reader import read_loss_file
from elicitation.losses.window import Window, choose_window
from elicitation.sections import validate
from elicitation.taxonomy import CellKey
from elicitation.units import Period


@dataclass(frozen=True)
class ModelHistory:
    section: LossesSection
    losses: Losses
    window: Window
    external: list[External]

    @classmethod
    def read(cls, section: LossesSection, folder: Path, currency: str, warnings: list[str]) -> Self:
        options = section.model_copy(update={"currency": section.currency or currency or None})
        file = read_loss_file(folder / section.file.replace("\\", "/"), options)
        losses = file.losses.pooled() if section.pooled else file.losses
        window = choose_window(losses.span, section.period, section.start, section.end)
        if window is None:
            raise InputError("The losses have no dates. Give losses.start and losses.end, to say what time they cover.")
        warnings += file.warnings + window_warnings(losses, window, section.period)
        external = [
            read_external(folder / one.file.replace("\\", "/"), one, one.threshold, one.factor, file.currency, warnings)
            for one in section.external
        ]
        return cls(section, losses, window, external)

    def fit_counts(self, key: CellKey, period: Period, threshold: float) -> CellFit:
        """A cell without a business line takes its category's losses in every line."""
        by_line = key.business_line and any(other.business_line for other in self.losses.cells)
        cells = self.losses.cells if by_line else self.losses.without_lines().cells
        wanted = (key if by_line else CellKey(key.category)).name.casefold()
        for other, losses in cells.items():
            if other.name.casefold() == wanted:
                return fit_counts(key, losses, self.window, period, threshold)
        known = "; ".join(other.name for other in list(cells)[:12])
        raise InputError(f"The loss file has no losses for it. Give it laws, or name one of: {known}.")

    def fit_severity(self, cell: CellFit, name: str | None, warnings: list[str]) -> SeverityLaw:
        """The law named for the cell, or else under `losses`. Of several spliced laws by SMC, their average."""
        values = self.section.model_dump(include=set(FitOptions.model_fields)) | {"bootstrap": 0}
        if name:
            values |= {"severity": name} | ({"method": FitMethod.SMC} if name == Average.name else {})
        with naming("severity"):
            options = validate(FitOptions, values)
        if options.method is not FitMethod.SMC:
            if options.severity and len(options.laws) > 1:
                raise InputError("losses.severity names several laws, and a cell takes one. Name one.")
            options = options.model_copy(update={"severity": options.laws[:1]})
        cell = fit_sizes(cell, options, external=self.external)
        warnings += cell.warnings()
        if cell.spliced and len(options.laws) > 1:
            if cell.spliced.flaw:
                raise InputError(f"The average of the spliced laws is not sound. {cell.spliced.flaw}")
            return cell.spliced.average
        law = options.laws[0]
        fit = cell.severity.get(law)
        if fit is None or not fit.usable:
            reason = fit.flaw if fit else cell.failures[law]
            raise InputError(f"{law} was not fitted. {reason} Give it a law, or merge the cell.")
        warnings += [f"{cell.key.name}: {SEVERITIES[law].title} is not sound. {fit.flaw}"] if fit.flaw else []
        return fit.law
