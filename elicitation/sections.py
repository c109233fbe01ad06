"""Validated settings, whose errors name the key."""

import re
from collections.abc import Mapping
from difflib import get_close_matches
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from elicitation.errors import InputError
from elicitation.language import Message, Plural, about, either, joined, sentences
from elicitation.nesting import require_modest

Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Positive = Annotated[Number, Field(gt=0)]
NotNegative = Annotated[Number, Field(ge=0)]
Share = Annotated[Number, Field(ge=0, le=1)]

Settings = TypeVar("Settings", bound=BaseModel)

_SHARE_HINT = Message("share-is-fraction", "A share is a fraction: 0.25 for 25%.")


def keyword(value: Any) -> Any:
    """ "Negative Binomial" and "half_year" are as good as their usual spelling."""
    return "-".join(value.lower().replace("_", " ").split()) if isinstance(value, str) else value


AnyCase = BeforeValidator(keyword)


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


def validate(kind: type[Settings], values: Mapping[str, Any]) -> Settings:
    """Check what a user gave, and raise an `InputError` that names the first wrong key and the rule that it breaks.

    An `InputError` that one of `kind`'s own validators raises keeps its message, with the key in front.
    """
    require_modest(values)
    try:
        return kind.model_validate(values)
    except ValidationError as error:
        # A misspelt key also leaves one missing; the misspelling is the cause.
        fault = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    path = "".join(f" {part + 1}" if isinstance(part, int) else f".{part}" for part in fault["loc"]).lstrip(".")
    context, given = fault.get("ctx", {}), str(fault["input"])[:60]
    if fault["type"] == "extra_forbidden":
        raise InputError(_unknown_key(kind, path, str(fault["loc"][-1])))
    if fault["type"] in ("missing", "string_too_short"):
        raise InputError(Message("key-missing", "{key} is missing. Add it.", key=path))
    if fault["type"] == "value_error":
        cause = context["error"]
        reason = cause.message if isinstance(cause, InputError) else str(cause)
        raise InputError(about(path, reason) if path else reason)
    raise InputError(
        _wrong_type(fault["type"], path, given)
        or _out_of_bounds(fault["type"], path, given, context)
        or Message("key-refused", "{key}: {rule}, not {given}.", key=path, rule=fault["msg"], given=given)
    )


def _unknown_key(kind: type[BaseModel], path: str, key: str) -> str:
    schema = kind.model_json_schema()
    known = {name for part in [schema, *schema.get("$defs", {}).values()] for name in part.get("properties", ())}
    if likely := get_close_matches(key.lower(), sorted(known - {key}), 1):
        return Message("key-misspelt", '{key}: unknown key. Did you mean "{likely}"?', key=path, likely=likely[0])
    return Message("key-unknown", "{key}: unknown key. Remove it, or move it to where it belongs.", key=path)


def _wrong_type(fault: str, key: str, given: str) -> str | None:
    """`fault` is pydantic's name for what is wrong. None if it is about something else."""
    match fault:
        case "model_type":
            return Message(
                "key-not-table", "{key} should be a table, as {{ key = value }}, not {given}.", key=key, given=given
            )
        case "dict_type":
            return Message(
                "key-not-dictionary", "{key} should be a valid dictionary, not {given}.", key=key, given=given
            )
        case "list_type":
            return Message("key-not-list", "{key} should be a valid list, not {given}.", key=key, given=given)
        case "tuple_type":
            return Message("key-not-tuple", "{key} should be a valid tuple, not {given}.", key=key, given=given)
        case "string_type":
            return Message("key-not-string", "{key} should be a valid string, not {given}.", key=key, given=given)
        case "string_unicode":
            return Message(
                "key-not-unicode",
                "{key} should be a valid string, unable to parse raw data as a unicode string, not {given}.",
                key=key,
                given=given,
            )
        case "bool_type":
            return Message("key-not-boolean", "{key} should be a valid boolean, not {given}.", key=key, given=given)
        case "bool_parsing":
            return Message(
                "key-unreadable-boolean",
                "{key} should be a valid boolean, unable to interpret input, not {given}.",
                key=key,
                given=given,
            )
        case "int_type":
            return Message("key-not-integer", "{key} should be a valid integer, not {given}.", key=key, given=given)
        case "int_parsing":
            return Message(
                "key-unreadable-integer",
                "{key} should be a valid integer, unable to parse string as an integer, not {given}.",
                key=key,
                given=given,
            )
        case "int_parsing_size":
            return Message(
                "key-oversized-integer",
                "{key} Unable to parse input string as an integer, exceeded maximum size, not {given}.",
                key=key,
                given=given,
            )
        case "int_from_float":
            return Message(
                "key-fractional",
                "{key} should be a valid integer, got a number with a fractional part, not {given}.",
                key=key,
                given=given,
            )
        case "float_type":
            return Message("key-not-number", "{key} should be a valid number, not {given}.", key=key, given=given)
        case "float_parsing":
            return Message(
                "key-unreadable-number",
                "{key} should be a valid number, unable to parse string as a number, not {given}.",
                key=key,
                given=given,
            )
        case "finite_number":
            return Message("key-not-finite", "{key} should be a finite number, not {given}.", key=key, given=given)
    return None


def _out_of_bounds(fault: str, key: str, given: str, context: Mapping[str, Any]) -> str | None:
    """The same for a value of the right type. `context` holds the bound, the length or the choices."""
    match fault, context:
        case "greater_than", {"gt": bound}:
            return Message(
                "key-not-above",
                "{key} should be greater than {bound:.15g}, not {given}.",
                key=key,
                bound=bound,
                given=given,
            )
        case "greater_than_equal", {"ge": bound}:
            return Message(
                "key-below",
                "{key} should be greater than or equal to {bound:.15g}, not {given}.",
                key=key,
                bound=bound,
                given=given,
            )
        case "less_than", {"lt": bound}:
            return Message(
                "key-not-below",
                "{key} should be less than {bound:.15g}, not {given}.",
                key=key,
                bound=bound,
                given=given,
            )
        case "less_than_equal", {"le": bound}:
            said = Message(
                "key-above",
                "{key} should be less than or equal to {bound:.15g}, not {given}.",
                key=key,
                bound=bound,
                given=given,
            )
            return sentences(said, _SHARE_HINT if bound == 1 else None)
        case "too_short", {"min_length": fewest, "actual_length": length}:
            return Plural(
                "key-too-few-items",
                "{key} List should have at least {count} item after validation, not {length}, not {given}.",
                "{key} List should have at least {count} items after validation, not {length}, not {given}.",
                count=fewest,
                key=key,
                length=length,
                given=given,
            )
        case "too_long", {"max_length": most, "actual_length": int(length)}:
            return Plural(
                "key-too-many-items",
                "{key} List should have at most {count} item after validation, not {length}, not {given}.",
                "{key} List should have at most {count} items after validation, not {length}, not {given}.",
                count=most,
                key=key,
                length=length,
                given=given,
            )
        case "string_pattern_mismatch", {"pattern": pattern}:
            return Message(
                "key-off-pattern",
                "{key} String should match pattern '{pattern}', not {given}.",
                key=key,
                pattern=pattern,
                given=given,
            )
        # pydantic gives the choices only as English, 'a', 'b' or 'c', so they are picked out by their quotes.
        case "literal_error" | "enum", {"expected": expected} if found := re.findall(r"'[^']*'", expected):
            choices = either([joined(found[:-1]), found[-1]]) if found[1:] else found[0]
            return Message(
                "key-no-choice", "{key} should be {choices}, not {given}.", key=key, choices=choices, given=given
            )
    return None
