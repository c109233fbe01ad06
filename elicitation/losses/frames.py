"""A pandas DataFrame as a sheet, so that it is read by the same rules as a file."""

import datetime as dt
from decimal import Decimal
from numbers import Real

import pandas as pd

from elicitation import limits
from elicitation.characters import legible
from elicitation.errors import InputError
from elicitation.language import Message
from elicitation.losses.extent import require_columns
from elicitation.losses.sheets import NUMBER, Sheet, trimmed


def frame_sheet(frame: pd.DataFrame) -> Sheet:
    """Its header is row 1, as it would be in a file. An index counts as columns if it has names or dates."""
    if any(frame.index.names) or isinstance(frame.index, pd.DatetimeIndex | pd.PeriodIndex):
        # untranslated: a header that the reader knows
        names = [name or ("date" if frame.index.nlevels == 1 else "") for name in frame.index.names]
        frame = frame.reset_index(names=names, allow_duplicates=True, drop=set(names) <= set(frame.columns))
    if frame.empty or len(frame) > limits.FILE_ROWS:
        raise InputError(
            Message(
                "frame-size",
                "The table has {rows:,} rows, so no losses can be read from it. Give 1 to {most:,}.",
                rows=0 if frame.empty else len(frame),
                most=limits.FILE_ROWS,
            )
        )
    require_columns(frame.shape[1])
    rows, cells = pd.RangeIndex(1, len(frame) + 2), {}
    for place, (name, values) in enumerate(frame.items()):
        header = " ".join(map(str, name)) if isinstance(name, tuple) else str(name)
        texts = pd.concat([pd.Series([legible(header)], dtype="str"), _texts(values)])
        cells[place] = trimmed(texts.set_axis(rows))
    return Sheet("", pd.DataFrame(cells), range(1, frame.shape[1] + 1))


def _texts(values: pd.Series) -> pd.Series:
    """Each distinct value is written once. A missing one stays missing."""
    if pd.api.types.is_datetime64_any_dtype(values):
        values = values.dt.tz_localize(None).dt.normalize()
    elif pd.api.types.is_numeric_dtype(values) and not pd.api.types.is_bool_dtype(values):
        return (NUMBER + values.astype("str").str.removesuffix(".0")).where(values.notna())
    try:
        codes, distinct = pd.factorize(values)
    except TypeError:  # lists and the like, in a column of notes
        codes, distinct = pd.factorize(values.map(str, na_action="ignore"))
    return pd.Series(pd.array([*map(_text, distinct), None], dtype="str").take(codes))


def _text(value: object) -> str:
    if isinstance(value, pd.Period):
        value = value.start_time
    if isinstance(value, dt.date):
        return value.isoformat()[:10]
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        return NUMBER + str(value).removesuffix(".0")
    return legible(str(value)).replace(NUMBER, "")
