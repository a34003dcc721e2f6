"""Comparing, searching and sorting names, alike in Python and on both databases.

SQLite knows the case of ASCII letters only, and PostgreSQL follows its locale. So in place of `iexact`,
`icontains` or a bare `order_by`, write `name__folded`, `name__folded__contains` and `name__alphabetical`.
"""

import string
import unicodedata
from functools import lru_cache
from typing import Any

from django.db.backends.signals import connection_created
from django.db.models import CharField, Transform
from django.dispatch import receiver

# Latin, Greek and Cyrillic. A capital with an accent has lost it by the time that it is looked up here.
_CAPITALS = "".join(
    letter
    for letter in map(chr, [*range(0x180), *range(0x391, 0x3AA), *range(0x400, 0x430)])
    if letter.isupper() and unicodedata.is_normalized("NFKD", letter)
)
_SMALL = "".join(letter.lower() for letter in _CAPITALS)
# Left as they are. Listing them first spares `translate` a search of the whole list for most characters.
_PLAIN = " .@" + string.ascii_lowercase + string.digits
_TILDE = "\u0303"
_ACCENTS = _TILDE + "".join(map(chr, range(0x300, 0x370))).replace(_TILDE, "")


class Folded(Transform):
    """Without case or accents. As in SQL's `translate`, what `replacements` is too short for is dropped."""

    lookup_name = function = "folded"
    bilateral = True
    letters, replacements = _PLAIN + _CAPITALS + _ACCENTS, _PLAIN + _SMALL

    def as_postgresql(self, compiler: Any, connection: Any) -> tuple[str, tuple[Any, ...]]:
        sql, parameters = compiler.compile(self.lhs)
        translated = f"translate(normalize({sql}, NFKD), '{self.letters}', '{self.replacements}')"
        # Each log-in folds every username and address, and nearly all of them are ASCII.
        quick = f'WHEN octet_length({sql}) = length({sql}) THEN lower({sql} COLLATE "C")'
        return f'(CASE {quick} ELSE {translated} END COLLATE "C")', tuple(parameters) * 4


class Alphabetical(Folded):
    """A key for sorting, in which ñ comes after n."""

    lookup_name = function = "alphabetical"
    replacements = Folded.replacements + "~"


def _table(kind: type[Folded]) -> dict[int, Any]:
    kept = len(kind.replacements)
    return str.maketrans(kind.letters[:kept], kind.replacements, kind.letters[kept:])


_FOLDED, _ALPHABETICAL = _table(Folded), _table(Alphabetical)


def folded(name: str) -> str:
    return unicodedata.normalize("NFKD", name).translate(_FOLDED)


def alphabetical(name: str) -> str:
    return unicodedata.normalize("NFKD", name).translate(_ALPHABETICAL)


CharField.register_lookup(Folded)
CharField.register_lookup(Alphabetical)


# An outer join gives NULL. A list of negotiations asks for the same hospitals' names again and again.
_FOR_SQLITE = {
    "folded": lambda name: name and folded(name),
    "alphabetical": lru_cache(maxsize=4096)(lambda name: name and alphabetical(name)),
}


@receiver(connection_created)
def _teach_sqlite(connection: Any, **kwargs: Any) -> None:
    if connection.vendor == "sqlite":
        for name, function in _FOR_SQLITE.items():
            connection.connection.create_function(name, 1, function, deterministic=True)
