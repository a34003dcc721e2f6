"""Log lines that say what happened and where, and quote nothing that a person sent."""

import logging
import re
import traceback
from uuid import UUID

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest

# Their messages are about disks, networks and servers. Any other's may quote a value.
SAFE_TO_QUOTE = (OSError, ImportError, OperationalError, InterfaceError)


def loggable_path(request: HttpRequest) -> str:
    """The route with its ids filled in. Other parts of an address may be codes that open a door."""
    match = getattr(request, "resolver_match", None)
    if match is None:
        return "(no route)"

    def fill(parameter: re.Match[str]) -> str:
        value = match.kwargs.get(parameter[1])
        return str(value) if isinstance(value, UUID | int) else f"<{parameter[1]}>"

    return "/" + re.sub(r"<(?:\w+:)?(\w+)>", fill, match.route)


class DiscreetFormatter(logging.Formatter):
    def __init__(self, tell_all: bool = False) -> None:
        super().__init__(datefmt="%Y-%m-%dT%H:%M:%S%z")
        self.tell_all = tell_all

    def format(self, record: logging.LogRecord) -> str:
        message = record.getMessage() if self.tell_all else _message(record)
        line = f"{self.formatTime(record, self.datefmt)} {record.levelname} {record.name} {message}"
        error = record.exc_info[1] if record.exc_info else None
        if error is None or record.name.startswith("django.security"):
            return line
        trace = "".join(traceback.format_exception(error)) if self.tell_all else _trace(error)
        return f"{line}\n{trace.rstrip()}"


def _message(record: logging.LogRecord) -> str:
    """Django and gunicorn put the whole address in their messages."""
    request = getattr(record, "request", None)
    if record.name == "django.security.DisallowedHost":
        return "Refused a request for a host that is not CONTRATO_URL's."
    if isinstance(request, HttpRequest):
        return f"Answered {getattr(record, 'status_code', 'with an error')} at {loggable_path(request)}"
    if record.name == "gunicorn.error":
        return re.sub(r"(?s)^(Invalid request|Error handling request).*", r"\1", record.getMessage())
    return record.getMessage()


def _trace(error: BaseException | None) -> str:
    chain: list[BaseException] = []
    while error is not None and error not in chain:
        chain.append(error)
        error = error.__cause__ or (None if error.__suppress_context__ else error.__context__)
    return "\nwhich led to:\n".join(
        "".join(traceback.format_tb(link.__traceback__)) + describe(link) for link in reversed(chain)
    )


def describe(error: BaseException) -> str:
    name = f"{type(error).__module__}.{type(error).__qualname__}".removeprefix("builtins.")
    first_line = str(error).partition("\n")[0] if isinstance(error, SAFE_TO_QUOTE) else ""
    return f"{name}: {first_line}" if first_line else name
