"""What the page sends and gets."""

from collections.abc import Callable
from typing import Any

from cnconvert.assist.checking import message_of
from cnconvert.diagnostics import Diagnostic, Log

Answer = dict[str, Any]


class BadRequest(Exception):
    """The page would never send this."""


class Request:
    def __init__(self, fields: object) -> None:
        self._fields = fields if isinstance(fields, dict) else {}

    def get(self, name: str, kind: Any = str) -> Any:
        if not isinstance(value := self._fields.get(name), kind):
            raise BadRequest(f"expected the field `{name}`")
        return value


Action = Callable[[Request, Log], Answer]


def said(diagnostics: list[Diagnostic]) -> list[tuple[str, str]]:
    return [
        (found.severity.value, (f"line {found.place.line}: " if found.place.line else "") + message_of(found))
        for found in diagnostics
    ]
