"""What a user can say about a loss file, where the file leaves a doubt."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

NO_COLUMN = "none"


class ReadOptions(BaseModel):
    """The same on the page, on the command line and under `losses` in a model file."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    sheet: str | None = None
    encoding: str | None = None
    # Column names. "none" does without the column.
    amount: str | None = None
    date: str | None = None
    category: str | None = None
    business_line: str | None = None
    event_id: str | None = None
    events: str | None = None
    dates: Literal["dmy", "mdy", "ymd"] | None = None
    decimal: Literal[".", ","] | None = None
    # What every amount is multiplied by, whatever the file says: 1000 for thousands.
    unit: Annotated[float, Field(gt=0, allow_inf_nan=False)] | None = None
    # The currency wanted, and what one unit of each other currency is worth in it.
    currency: str | None = None
    rates: dict[str, Annotated[float, Field(gt=0, allow_inf_nan=False)]] = {}
    # The file's label -> the label to use.
    categories: dict[str, str] = {}
    business_lines: dict[str, str] = {}
    # A cell's name -> the name of the cell that takes its losses.
    merge: dict[str, str] = {}
