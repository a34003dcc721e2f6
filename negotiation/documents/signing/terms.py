"""Terms: all that a document prints but its signatures, as JSON that is frozen and hashed.

They hold only what both sides may see. Fractions are decimal strings, so that no database or
JSON library can change the hash by writing a float its own way.
"""

import hashlib
import json
from decimal import Decimal
from typing import Any

Terms = dict[str, Any]


def terms_hash(terms: Terms) -> str:
    return hashlib.sha256(canonical(terms)).hexdigest()


def canonical(terms: Terms) -> bytes:
    return json.dumps(terms, sort_keys=True, separators=(",", ":"), allow_nan=False).encode("ascii")


def without_floats(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: without_floats(item) for key, item in value.items()}
    if isinstance(value, list):
        return [without_floats(item) for item in value]
    return f"{Decimal(repr(value)):f}" if isinstance(value, float) else value


def plain_figure(value: object) -> str:
    """One spelling for one figure, so that two can be compared."""
    return f"{Decimal(str(value)).normalize():f}"
