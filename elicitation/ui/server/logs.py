"""Keeps tokens and answers out of the log, whichever library writes to it."""

import logging
import re
import traceback
from pathlib import Path
from typing import Any

_SECRETS = re.compile(r"(?<=/join/)\S+|\b[0-9a-f]{40}\b|(?<=[?&]code=)[^&\s]+")


def where(error: BaseException) -> str:
    """Its kind and its place. An exception's own message may quote what someone typed."""
    frames = traceback.extract_tb(error.__traceback__)[-6:]
    return " < ".join([type(error).__name__, *(f"{Path(x.filename).name}:{x.lineno}" for x in reversed(frames))])


def keep_private() -> None:
    usual = logging.getLogRecordFactory()

    def record(*arguments: Any, **more: Any) -> logging.LogRecord:
        made = usual(*arguments, **more)
        if made.exc_info and made.exc_info[1]:
            message = made.getMessage().replace(str(made.exc_info[1]) or "\0", "").strip()
            made.msg, made.args, made.exc_info = f"{message} ({where(made.exc_info[1])})", None, None
        if _SECRETS.search(message := made.getMessage()):
            made.msg, made.args = _SECRETS.sub("(hidden)", message), None
        return made

    logging.setLogRecordFactory(record)
