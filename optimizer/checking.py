"""Checks a JSON document against its shape. One pass finds every faulty field, and names it by its path."""

from collections.abc import Callable, Mapping
from typing import Any

from optimizer import fields
from optimizer.errors import FieldError, InvalidScenario
from optimizer.fields import Reader, Refused, printable

FORMAT = 1
MAX_ERRORS = 20_000
MAX_CASES = 100_000_000
MAX_AMOUNT = 10**12

Values = dict[str, Any]
# A key's reader, and its default.
Shape = dict[str, tuple[Reader, Any]]

REQUIRED = object()
FAULTY: Any = object()

CODE = (fields.code, REQUIRED)
NAME = (fields.text, "")


def as_given(value: Any) -> Any:
    """The reader of a part that is checked afterwards."""
    return value


def refuse_at_once(document: Any, most_entries: Mapping[str, int]) -> None:
    """Refuses what is not worth reading through: no object, another format, or a list past its limit."""
    if not isinstance(document, dict):
        raise InvalidScenario([FieldError("", "not_an_object")])
    stated = document.get("format")
    if type(stated) in (int, float) and stated != FORMAT:
        raise InvalidScenario([FieldError("format", "unknown_format")])
    errors = [
        FieldError(key, "too_many", {"count": len(document[key]), "limit": limit})
        for key, limit in most_entries.items()
        if isinstance(document.get(key), list | tuple) and len(document[key]) > limit
    ]
    if errors:
        raise InvalidScenario(errors)


class Checker:
    """A faulty value becomes FAULTY and the rules that need it keep quiet, so one slip is one error."""

    def __init__(self) -> None:
        self.errors: list[FieldError] = []
        self.item: Any = None
        self.codes: dict[str, dict[str, Values] | None] = {}

    def refuse(self, path: str, code: str, **params: Any) -> Any:
        if isinstance(self.item, str) and self.item.strip():
            params["item"] = printable(self.item)
        self.errors.append(FieldError(path.removeprefix("."), code, params))
        if len(self.errors) >= MAX_ERRORS:
            raise InvalidScenario(self.errors)
        return FAULTY

    def raise_errors(self) -> None:
        if self.errors:
            raise InvalidScenario(self.errors)

    def value(self, read: Reader, given: Any, path: str) -> Any:
        try:
            return read(given)
        except Refused as refusal:
            return self.refuse(path, refusal.code, **refusal.params)

    def document(self, given: Any, shape: Shape, most_entries: Mapping[str, int]) -> Values:
        """The top of a document: its `format`, and the keys of `shape`."""
        refuse_at_once(given, most_entries)
        return self.record(given, "", {"format": (fields.whole(MAX_CASES), REQUIRED), **shape})

    def record(self, given: Any, path: str, shape: Shape) -> Values:
        if not isinstance(given, dict):
            if given is not FAULTY:
                self.refuse(path, "not_an_object")
            return dict.fromkeys(shape, FAULTY)
        values = {}
        for key, (read, default) in shape.items():
            value = given.get(key)
            if value is None:
                values[key] = self.refuse(f"{path}.{key}", "required") if default is REQUIRED else default
                continue
            try:
                values[key] = read(value)
            except Refused as refusal:
                values[key] = self.refuse(f"{path}.{key}", refusal.code, **refusal.params)
        if not given.keys() <= shape.keys():
            self.stray_keys(given, path, shape)
        return values

    def stray_keys(self, given: Values, path: str, shape: Shape) -> None:
        for key in given:
            if key not in shape:
                self.refuse(f"{path}.{printable(key)}", "unknown_key", key=printable(key))

    def entries(self, given: Any, path: str, most: int | None = None) -> list[tuple[Any, str]]:
        """A list's entries, each with its path. A faulty list has none."""
        if not isinstance(given, list | tuple):
            if given is not FAULTY:
                self.refuse(path, "not_a_list")
            return []
        if most is not None and len(given) > most:
            self.refuse(path, "too_many", count=len(given), limit=most)
            return []
        return [(entry, f"{path}[{index}]") for index, entry in enumerate(given)]

    def table(
        self, given: Any, name: str, read: Callable[[Any, str], Values], most: int | None = None
    ) -> list[Values]:
        """A list of records whose codes, if they have any, all differ and can be looked up by `reference`."""
        rows = []
        by_code: dict[str, Values] = {}
        for entry, path in self.entries(given, name, most):
            self.item = entry.get("code") if isinstance(entry, dict) else None
            row = read(entry, path)
            code = row.get("code", FAULTY)
            if code is not FAULTY and by_code.setdefault(code, row) is not row:
                self.refuse(f"{path}.code", "repeated_code", value=code)
            rows.append(row)
        self.item = None
        self.codes[name] = by_code if isinstance(given, list | tuple) else None
        return rows

    def reference(self, code: Any, table: str, path: str) -> Values | None:
        known = self.codes[f"{table}s"]
        if known is None or code is None or code is FAULTY:
            return None
        if code not in known:
            self.refuse(path, "unknown_code", table=table, value=printable(code))
        return known.get(code)
