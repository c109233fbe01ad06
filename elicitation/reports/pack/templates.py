"""The firm's PowerPoint template, opened where it can do the server no harm."""

from elicitation.isolation import read_isolated
from elicitation.language import Message
from elicitation.reports.pack.slides import emptied_template

_REMEDY = Message("template-remedy", "Remove its slides in PowerPoint, and save it again.")


def checked_template(content: bytes) -> bytes:
    """The template without its slides, if slides can be added to it. What comes back is small enough to use here."""
    return read_isolated(emptied_template, content, remedy=_REMEDY)
