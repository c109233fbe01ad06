"""Which screens a result has, and in what order."""

from collections.abc import Iterator
from contextlib import suppress

from elicitation.errors import InputError
from elicitation.reports.pack.story import decisions, experts, exposure, last_year, limits, summary, sureness
from elicitation.reports.pack.story.screens import Topic
from elicitation.study.results.dossier import Showing


def outline(showing: Showing) -> list[Topic]:
    """A topic with nothing to say is left out. Messages are worded only where they are shown, so a page may keep it."""
    parts = (summary, exposure, experts, last_year, sureness)
    return [
        *(topic for part in parts for topic in part.topics(showing)),
        *limits.regulatory_topics(showing),
        *limits.appetite_topics(showing),
        *decisions.topics(showing),
    ]


def story(showing: Showing) -> list[Topic]:
    """The outline with every screen made. One that cannot be is left out, and `caveats` says why."""

    def made() -> Iterator[Topic]:
        for topic in outline(showing):
            with suppress(InputError):
                if topic.screen:
                    yield topic

    return list(made())
