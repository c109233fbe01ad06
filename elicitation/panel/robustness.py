"""Whether Cooke's scores hang on one question or one expert."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np

from elicitation import limits
from elicitation.errors import InputError, naming
from elicitation.fitting.one_thread import one_thread
from elicitation.language import Message
from elicitation.panel.cooke import PoolName, Score, Scores, score
from elicitation.panel.excalibur import load_excalibur


@dataclass(frozen=True)
class Dropped:
    """The pools' scores without one question or one expert."""

    kind: Literal["question", "expert"]
    name: str
    pools: dict[PoolName, Score]

    @property
    def label(self) -> str:
        if self.kind == "question":
            return Message("dropped-question", "Question {name}", name=self.name)
        return Message("dropped-expert", "Expert {name}", name=self.name)

    @property
    def weighting_wins(self) -> bool:
        """Whether optimised global weights score above equal ones, by more than rounding."""
        return self.pools["global_optimised"].combined > self.pools["equal"].combined * (1 + 1e-9)

    def to_dict(self) -> dict[str, Any]:
        return {
            "kind": self.kind,
            "name": self.name,
            "pools": {name: one.to_dict() for name, one in self.pools.items()},
        }


def robustness(scores: Scores, cutoff: float = 0.0) -> list[Dropped]:
    """The pools' scores with each question, then each expert, left out in turn.

    Everything is scored afresh each time, the scales and the optimised cut-offs too.
    """
    # A question with no true value moves no score.
    given = scores.assessments.subset(np.ones(len(scores.experts), bool), scores.assessments.known)
    if given.quantiles.size > limits.ROBUSTNESS_FIGURES:
        raise InputError(
            Message(
                "robustness-too-large",
                "Dropping each expert and question in turn would take too long: experts × questions × quantiles is "
                "{found:,}, beyond the limit of {limit:,}. Do without this check, or score a part of the panel.",
                found=given.quantiles.size,
                limit=limits.ROBUSTNESS_FIGURES,
            )
        )
    experts, items = np.arange(len(given.experts)), np.arange(len(given.items))

    def without(expert: int, item: int) -> dict[PoolName, Score]:
        with one_thread():  # on such small matrices, threads only wait for one another
            pools = score(given.subset(experts != expert, items != item), cutoff).pools
        return {name: one.score for name, one in pools.items()}

    return [
        *(Dropped("question", item.name, without(-1, i)) for i, item in enumerate(given.items) if len(items) > 1),
        *(Dropped("expert", name, without(i, -1)) for i, name in enumerate(given.experts) if len(experts) > 1),
    ]


@dataclass(frozen=True, eq=False)
class Scoring:
    """A file's scores with all their warnings. `dropped` is None unless robustness was asked for."""

    scores: Scores
    dropped: list[Dropped] | None
    file_warnings: Sequence[str] = ()

    @property
    def warnings(self) -> list[str]:
        return [*self.file_warnings, *self.scores.warnings]

    def to_dict(self) -> dict[str, Any]:
        more = {} if self.dropped is None else {"robustness": [one.to_dict() for one in self.dropped]}
        return self.scores.to_dict() | more | {"warnings": self.warnings}


def score_file(path: Path, cutoff: float, with_robustness: bool) -> Scoring:
    """Score the experts in one of Excalibur's files."""
    given, warnings = load_excalibur(path)
    with naming(str(path)):
        scores = score(given, cutoff)
        return Scoring(scores, robustness(scores, cutoff) if with_robustness else None, warnings)
