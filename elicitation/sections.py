"""Validated settings, whose errors name the key."""

from collections.abc import Mapping
from difflib import get_close_matches
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from elicitation.errors import InputError

Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Positive = Annotated[Number, Field(gt=0)]
NotNegative = Annotated[Number, Field(ge=0)]
Share = Annotated[Number, Field(ge=0, le=1)]

Settings = TypeVar("Settings", bound=BaseModel)


def keyword(value: Any) -> Any:
    """ "Negative Binomial" and "half_year" are as good as their usual spelling."""
    return "-".join(value.lower().replace("_", " ").split()) if isinstance(value, str) else value


AnyCase = BeforeValidator(keyword)


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


def validate(kind: type[Settings], values: Mapping[str, Any]) -> Settings:
    try:
        return kind.model_validate(values)
    except ValidationError as error:
        # A misspelt key also leaves one missing; the misspelling is the cause.
        fault = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    path = "".join(f" {part + 1}" if isinstance(part, int) else f".{part}" for part in fault["loc"]).lstrip(".")
    if fault["type"] == "extra_forbidden":
        schema = kind.model_json_schema()
        known = {key for part in [schema, *schema.get("$defs", {}).values()] for key in part.get("properties", ())}
        likely = get_close_matches(str(fault["loc"][-1]).lower(), sorted(known - {fault["loc"][-1]}), 1)
        remedy = f'Did you mean "{likely[0]}"?' if likely else "Remove it, or move it to where it belongs."
        raise InputError(f"{path}: unknown key. {remedy}")
    if fault["type"] in ("missing", "string_too_short"):
        raise InputError(f"{path} is missing. Add it.")
    if fault["type"] == "value_error":
        raise InputError(f"{path}: {fault['ctx']['error']}".removeprefix(": "))
    rule = "should be a table, as { key = value }" if fault["type"] == "model_type" else fault["msg"]
    hint = " A share is a fraction: 0.25 for 25%." if fault.get("ctx", {}).get("le") == 1 else ""
    raise InputError(f"{path} {rule.removeprefix('Input ')}, not {str(fault['input'])[:60]}.{hint}")
