"""A server's log: one JSON object a line, on standard error. Whatever looks like a key is blanked."""

import json
import logging
import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime
from types import MappingProxyType
from typing import Any

FACTS: ContextVar[Mapping[str, Any]] = ContextVar("facts", default=MappingProxyType({}))
"""What every line says of the request or the job at hand."""

_STANDARD = {*vars(logging.makeLogRecord({})), "message", "asctime", "data"}
_SECRET = re.compile(r"(stn_[0-9a-f]{12}_|://[^/@\s:\"]*:(?=[^/@\s\"]+@)|[Bb]earer )[^\s@\"'\\]+")
_encode = json.JSONEncoder(default=str).encode


class _Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "message": record.getMessage(),
            "pid": record.process,
            **FACTS.get(),
            **{name: value for name, value in vars(record).items() if name not in _STANDARD},
        }
        if record.exc_info:
            line["traceback"] = self.formatException(record.exc_info)
        return _SECRET.sub(r"\1***", _encode(line))


def set_up(level: str) -> None:
    """Sets the log up. `level` applies to Stanchion's own lines. Libraries log only warnings and errors."""
    handler = logging.StreamHandler(sys.__stderr__)
    handler.setFormatter(_Formatter())
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.getLogger("stanchion").setLevel(level.upper())
    logging.captureWarnings(True)


@contextmanager
def context(**facts: Any) -> Iterator[None]:
    """Adds these facts to every line that is logged within the context."""
    token = FACTS.set({**FACTS.get(), **facts})
    try:
        yield
    finally:
        FACTS.reset(token)
