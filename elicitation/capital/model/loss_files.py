"""The loss files that a model file names, and the laws that are fitted to them."""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

from elicitation.capital.model.file_keys import LossesSection
from elicitation.distributions import Frequency, SeverityLaw
from elicitation.distributions.mixtures import Average
from elicitation.errors import InputError, naming
from elicitation.fitting.external import External, read_external
from elicitation.fitting.fit import FitMethod
from elicitation.fitting.laws import FittedLaws, NotFitted, fit_laws
from elicitation.fitting.options import FitOptions
from elicitation.fitting.recipe import Recipe
from elicitation.language import Message, joined, sentences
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
            raise InputError(
                Message(
                    "model-losses-undated",
                    "The losses have no dates. Give losses.start and losses.end, to say what time they cover.",
                )
            )
        warnings += file.warnings + window_warnings(losses, window, section.period)
        external = [
            read_external(folder / one.file.replace("\\", "/"), one, one.threshold, one.factor, file.currency, warnings)
            for one in section.external
        ]
        return cls(section, losses, window, external)

    def fit(
        self,
        key: CellKey,
        period: Period,
        threshold: float | None,
        frequency: str | Frequency,
        severity: str | SeverityLaw | None,
    ) -> FittedLaws:
        """A cell's laws. Each is given, or is named and then fitted. What the cell leaves open, `losses` says."""
        losses = self._losses_of(key)
        recipe = self._recipe(frequency, severity, self.section.threshold if threshold is None else threshold)
        try:
            return fit_laws(key, losses, self.window, period, recipe, self.external)
        except NotFitted as error:
            if error.law == Average.name:
                raise InputError(
                    Message(
                        "average-not-sound", "The average of the spliced laws is not sound. {flaw}", flaw=error.reason
                    )
                ) from None
            remedy = Message("give-law-or-merge", "Give it a law, or merge the cell.")
            raise InputError(sentences(error.message, remedy)) from None

    def _losses_of(self, key: CellKey) -> Losses:
        """A cell without a business line takes its category's losses in every line."""
        by_line = key.business_line and any(other.business_line for other in self.losses.cells)
        cells = self.losses.cells if by_line else self.losses.without_lines().cells
        wanted = key.category.casefold(), key.business_line.casefold() if by_line else ""
        for other, losses in cells.items():
            if (other.category.casefold(), other.business_line.casefold()) == wanted:
                return losses
        raise InputError(
            Message(
                "cell-not-in-loss-file",
                "The loss file has no losses for it. Give it laws, or name one of: {known}.",
                known=joined((other.name for other in list(cells)[:12]), "; "),
            )
        )

    def _recipe(self, frequency: str | Frequency, severity: str | SeverityLaw | None, threshold: float) -> Recipe:
        """The severity named for the cell, or else under `losses`. Of several spliced laws by SMC, their average."""
        if isinstance(severity, SeverityLaw):
            return Recipe(frequency, severity, threshold)
        values = self.section.model_dump(include=set(FitOptions.model_fields))
        if severity:
            values |= {"severity": severity} | ({"method": FitMethod.SMC} if severity == Average.name else {})
        with naming("severity"):
            options = validate(FitOptions, values)
        several, sampled = len(options.laws) > 1, options.method is FitMethod.SMC
        if several and options.severity and not sampled:
            raise InputError(
                Message("several-severities", "losses.severity names several laws, and a cell takes one. Name one.")
            )
        law = Average.name if several and sampled else options.laws[0]
        return Recipe.of(frequency, law, threshold, options, bool(self.external))
