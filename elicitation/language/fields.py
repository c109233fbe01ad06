"""A wording as a field of something that pydantic stores. It is apart from the rest, since pydantic is slow to load."""

from typing import Annotated, Any

from pydantic import PlainSerializer, PlainValidator

from elicitation.language.wording import restore, store


def _text(stored: Any) -> str:
    """A damaged field is a ValueError, which pydantic reports as it does any other."""
    try:
        text = restore(stored)
    except (LookupError, TypeError, AttributeError) as error:
        raise ValueError(repr(error)) from None
    if not isinstance(text, str):
        raise ValueError(type(text).__name__)
    return text


StoredText = Annotated[str, PlainValidator(_text), PlainSerializer(store)]
