"""Each release has a folder of files that it wrote. Their data is invented, and they are never made again."""

import json
from pathlib import Path

import pytest

RELEASED = Path(__file__).parent
FIRST = RELEASED / "1.0"


def read(file):
    return json.loads(file.read_bytes())


def every(*patterns):
    """Gives a test, as `file`, each release's files of those names."""
    files = sorted(file for pattern in patterns for file in RELEASED.glob(f"*/{pattern}"))
    assert files, f"No release has {patterns}."
    return pytest.mark.parametrize("file", files, ids=lambda file: f"{file.parent.name}/{file.name}")


def differences(old, new, place=""):
    """Where `new` no longer says what `old` did. Later releases may add keys."""
    if isinstance(old, dict) and isinstance(new, dict):
        return [
            found
            for key, value in old.items()
            for found in (
                differences(value, new[key], f"{place}.{key}") if key in new else [f"{place}.{key}"]
            )
        ]
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        pairs = enumerate(zip(old, new, strict=True))
        return [found for index, pair in pairs for found in differences(*pair, f"{place}[{index}]")]
    return [] if new == (pytest.approx(old, rel=1e-12) if isinstance(old, float) else old) else [place]


def keys(value, place=""):
    """Each place that has a value, with its JSON type. All the entries of a list are one place."""
    if isinstance(value, dict):
        return set().union(*(keys(item, f"{place}.{key}") for key, item in value.items()))
    if isinstance(value, list):
        return set().union({(place, "list")}, *(keys(item, f"{place}[]") for item in value))
    return set() if value is None else {(place, {bool: "boolean", str: "string"}.get(type(value), "number"))}
