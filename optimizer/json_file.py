"""From the bytes of a JSON file to its document."""

import codecs
import json
from collections import Counter
from typing import Any

from optimizer.errors import FieldError, InvalidScenario
from optimizer.fields import printable
from optimizer.plan.validation import looks_like_a_scenario

MAX_MEGABYTES = 10
MAX_BYTES = MAX_MEGABYTES * 1024 * 1024
_LONGEST_INTEGER = 30


def parse_json(data: bytes) -> dict[str, Any]:
    """The document in a JSON file, ready for `Scenario.from_dict`. Raises InvalidScenario."""
    document = read_json(data, if_prose="not_a_scenario")
    if not looks_like_a_scenario(document):
        raise _refusal("not_a_scenario")
    return document


def read_json(data: bytes, if_prose: str = "not_an_object") -> Any:
    """Whatever a JSON file holds. `if_prose` is the refusal for text that is nothing like a document."""
    if len(data) > MAX_BYTES:
        raise _refusal("file_too_large", limit=MAX_MEGABYTES)
    # Old Windows tools end a text file with Ctrl-Z.
    text = _decode(data).lstrip("\ufeff").rstrip("\x1a")
    if not text.strip():
        raise _refusal("empty_file")
    try:
        return json.loads(text, object_pairs_hook=_without_repeats, parse_int=_integer)
    except json.JSONDecodeError as error:
        if not text.lstrip().startswith("{"):
            raise _refusal(if_prose) from None
        raise _refusal("not_json", line=error.lineno, column=error.colno) from None
    except RecursionError:
        raise _refusal(if_prose) from None


def _refusal(code: str, **params: Any) -> InvalidScenario:
    return InvalidScenario([FieldError("", code, params)])


def _decode(data: bytes) -> str:
    encodings: list[str] = [json.detect_encoding(data)]
    damaged_line = 0
    # A UTF-8 file with one damaged byte is refused: read as Windows-1252, all its accents would be wrong.
    if encodings == ["utf-8"] and data.decode("utf-8", "ignore").isascii():
        encodings.append("cp1252")
    for encoding in encodings:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as error:
            damaged_line = data.count(b"\n", 0, error.start) + 1
            continue
        if "\0" not in text:
            return text
    if damaged_line and data.removeprefix(codecs.BOM_UTF8).lstrip().startswith(b"{"):
        raise _refusal("bad_encoding", line=damaged_line)
    raise _refusal("not_text")


def _integer(digits: str) -> int | float:
    """Python refuses very long integers outright; as a float, validation can name the field."""
    return int(digits) if len(digits) <= _LONGEST_INTEGER else float(digits)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    merged = dict(pairs)
    if len(merged) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise _refusal("repeated_key", key=printable(key))
    return merged
