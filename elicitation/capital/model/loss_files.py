"""The loss files that a model file names, and the laws that are fitted to them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Self

from elicitation.capital.model.cells import Records
from elicitation.capital.model.file_keys import LossesSection
from elicitation.distributions import Frequency, SeverityLaw
from elicitation.distributions.mixtures import Average
from elicitation.errors import InputError, naming
from elicitation.fitting.cell_fit import CellFit
from elicitation.fitting.external import External, read_external
from elicitation.fitting.fit import FitMethod
from elicitation.fitting.laws import FittedLaws, NotFitted, fit_laws
from elicitation.fitting.options import FitOptions
from elicitation.fitting.recipe import Recipe
from elicitation.fitting.sample import Sample
from elicitation.fitting.verdicts import risk_too_thin
from elicitation.language import Message, Plural, joined, sentences
from elicitation.losses.labels import keeping_labels
from elicitation.losses.loss_table import Losses
from elicitation.losses.options import ReadOptions
from elicitation.losses.quality import window_warnings
from elicitation.losses.reader import LossFile, read_loss_file
from elicitation.losses.restating import Restatement
from elicitation.losses.window import Window, choose_window
from elicitation.sections import validate
from elicitation.taxonomy import CellKey
from elicitation.units import Period

LossReader = Callable[[ReadOptions], LossFile]


class ThinCell(InputError):
    """A cell has too few losses to fit. A model file names all such cells at once."""


@dataclass(frozen=True)
class ModelHistory:
    """`losses` are as they were recorded. `fits` gathers the evidence of each cell as it is fitted."""

    section: LossesSection
    losses: Losses
    window: Window
    external: list[External]
    restatement: Restatement
    fits: dict[CellKey, CellFit] = field(default_factory=dict)

    @property
    def records(self) -> Records:
        return Records(self.losses, self.window, self.section.period, self.restatement, self.fits)

    @classmethod
    def read(
        cls,
        section: LossesSection,
        cells: list[CellKey],
        folder: Path,
        currency: str,
        warnings: list[str],
        reader: LossReader | None = None,
    ) -> Self:
        """`cells` are those that the model file names, perhaps by the loss file's own labels.

        A `reader` stands in for the section's file.
        """
        options = section.model_copy(update={"currency": section.currency or currency or None})
        names = [section.file] if isinstance(section.file, str) else section.file
        paths = [folder / name.replace("\\", "/") for name in names]
        file = (reader or partial(read_loss_file, paths))(keeping_labels(options, options, cells))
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
        restatement = Restatement(section.prices, section.exposure)
        restatement.check(losses, window)
        warnings += restatement.notes(losses, window, section.threshold, currency)
        external = [
            read_external(folder / one.file.replace("\\", "/"), one, one.threshold, one.factor, file.currency, warnings)
            for one in section.external
        ]
        return cls(section, losses, window, external, restatement)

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
        recorded_from = self.section.threshold if threshold is None else threshold
        recipe = self._recipe(frequency, severity, self.restatement.threshold(recorded_from, self.window))
        try:
            laws = fit_laws(key, losses, self.window, period, recipe, self.external, exposure=self.section.exposure)
        except NotFitted as error:
            if reason := Sample.of(losses.within(self.window).sizes, recipe.threshold).too_thin:
                raise ThinCell(risk_too_thin(key.name, reason)) from None
            if error.law == Average.name:
                raise InputError(
                    Message(
                        "average-not-sound", "The average of the spliced laws is not sound. {flaw}", flaw=error.reason
                    )
                ) from None
            remedy = Message("give-law-or-merge", "Give it a law, or merge the risk.")
            raise InputError(sentences(error.message, remedy)) from None
        self.fits[key] = laws.evidence
        return laws

    def left_out(self, cells: list[CellKey]) -> list[str]:
        """A warning, if the file has categories that none of these cells is of."""
        named = {key.category.casefold() for key in cells}
        others = {
            key.name: len(own) for key, own in self.losses.by_category.items() if key.category.casefold() not in named
        }
        said = Plural(
            "losses-in-no-cell",
            "{count:,} loss of the file is in none of the model's risks, and so not in the capital: {risks}.",
            "{count:,} losses of the file are in none of the model's risks, and so not in the capital: {risks}.",
            count=sum(others.values()),
            risks=joined(list(others)[:12], "; "),
        )
        return [said] if others else []

    def _losses_of(self, key: CellKey) -> Losses:
        """A cell without a business line takes its category's losses in every line."""
        restated = self.restatement.losses(self.losses, self.window)
        by_line = key.business_line and any(other.business_line for other in restated.cells)
        cells = restated.cells if by_line else restated.by_category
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
                Message("several-severities", "losses.severity names several laws, and a risk takes one. Name one.")
            )
        law = Average.name if several and sampled else options.laws[0]
        return Recipe.of(frequency, law, threshold, options, bool(self.external))
