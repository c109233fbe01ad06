"""A study's options for better judgements. All are off at first."""

from typing import Annotated, Literal

from pydantic import Field

from elicitation.errors import InputError
from elicitation.language import Message
from elicitation.sections import Section
from elicitation.study.access.work import User, Work, changing
from elicitation.study.audit import actions

Weighting = Literal["equal", "global", "global_optimised"]


class Options(Section):
    """`weighting` says whose answers count in the panel's medians, and `panel_sigma` blends σ too."""

    practice: bool = False
    calibration: bool = False
    ranges: bool = False
    weighting: Weighting = "equal"
    cutoff: Annotated[float, Field(ge=0, le=1)] = 0.0
    panel_sigma: bool = False


def options_of(work: Work) -> tuple[Options, int]:
    """With the revision that saving them again needs."""
    section = work.section("options")
    return (Options.model_validate(section.body), section.revision) if section else (Options(), 0)


def set_options(user: User, study_id: int, revision: int, options: Options) -> None:
    with changing(user, study_id, actions.OPTIONS_CHANGED) as work:
        if options.weighting != "equal" and not options.calibration:
            raise InputError(
                Message(
                    "weighting-needs-calibration",
                    "The measured scores weight the panel. On the Calibration page, choose equal weights first.",
                )
            )
        if not options.calibration and (quiz := work.section("calibration")) and quiz.body["stage"] == "open":
            raise InputError(
                Message(
                    "calibration-still-open",
                    "The calibration questions are open. Close them first, on the Calibration page.",
                )
            )
        if options.panel_sigma and not options.ranges:
            raise InputError(
                Message(
                    "spread-needs-ranges",
                    "The panel's spread comes from their ranges. Keep the ranges on, or take the spread out.",
                )
            )
        work.save_section("options", options.model_dump(), revision)
