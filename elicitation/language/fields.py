"""A wording as a field of something that pydantic stores. It is apart from the rest, since pydantic is slow to load."""

from typing import Annotated

from pydantic import PlainSerializer, PlainValidator

from elicitation.language.wording import restore, store

StoredText = Annotated[str, PlainValidator(restore), PlainSerializer(store)]
