"""Queries whose SQL is written once. Writing it takes the ORM ten times as long as the database to answer.

`Prepared(look_up, *arguments).filter(...)` reads as `look_up(*arguments).filter(...)` does. The look-up runs
once for each shape of its arguments, on stand-ins for the ids in them, and the statement is kept: never its
rows, and never a real id. So a look-up must depend on its arguments alone, and on the clock only through
them. One that reads the database is refused.
"""

import copy
import datetime
import secrets
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Generic, NoReturn, TypeVar
from uuid import UUID, uuid4

from django.core.exceptions import EmptyResultSet
from django.db import DEFAULT_DB_ALIAS, connection, connections
from django.db.models import F, Func, IntegerField, Model, Prefetch, QuerySet, Value

T = TypeVar("T")
Key = UUID | int
MOST_STATEMENTS = 500


class Prepared(Generic[T]):
    """Arguments are ids, rows, lists of ids for `__in`, and plain values of few forms, such as a state."""

    def __init__(self, look_up: Callable[..., QuerySet[Any, T]], *arguments: Any) -> None:
        self._calls: list[Any] = [(look_up, arguments, {})]

    def then(self, step: str | Callable[..., Any], /, *arguments: Any, **options: Any) -> "Prepared[Any]":
        """A queryset's method by its name, or a function that takes the queryset first."""
        longer = copy.copy(self)
        longer._calls = [*self._calls, (step, arguments, options)]
        return longer

    def filter(self, **conditions: Any) -> "Prepared[T]":
        return self.then("filter", **conditions)

    def order_by(self, *fields: str) -> "Prepared[T]":
        return self.then("order_by", *fields)

    def values(self, *fields: str) -> "Prepared[Any]":
        """Tuples or, of one field, its values."""
        return self.then("values_list", *fields, flat=len(fields) == 1)

    def first(self) -> T | None:
        return next(iter(self[:1]), None)

    def count(self) -> int:
        return sum(self.then(_counted))

    def count_up_to(self, most: int) -> int:
        return len(self.order_by().values("pk")[:most])

    def __bool__(self) -> bool:
        return self.count_up_to(1) > 0

    def __getitem__(self, wanted: slice) -> list[T]:
        return list(self.then(_sliced, wanted.start, wanted.stop))

    def __iter__(self) -> Iterator[T]:
        keys: list[Key] = []
        shape = tuple(
            (step, _shape(arguments, keys), _shape(list(options.items()), keys))
            for step, arguments, options in self._calls
        )
        return iter(_statement(shape).fetch(keys))


def _counted(rows: QuerySet[Any]) -> QuerySet[Any, Any]:
    count = Func(Value(1), function="COUNT", output_field=IntegerField())
    return rows.order_by().values_list(count, flat=True)


def _sliced(rows: QuerySet[Any], start: int | None, stop: int | None) -> QuerySet[Any]:
    return rows[start:stop]


@dataclass(frozen=True)
class _Slot:
    model: type[Model] | None
    is_number: bool


def _shape(value: Any, keys: list[Key]) -> Any:
    """The value with a slot for each id in it. The ids go to `keys`."""
    if isinstance(value, str):
        return value
    if isinstance(value, UUID):
        keys.append(value)
        return _Slot(None, False)
    if isinstance(value, Model):
        keys.append(value.pk)
        return _Slot(value._meta.model, isinstance(value.pk, int))
    if isinstance(value, list) and value and isinstance(value[0], UUID):
        value = _padded(value)
    if isinstance(value, list | tuple):
        return tuple(_shape(each, keys) for each in value)
    if isinstance(value, datetime.datetime | QuerySet):
        raise TypeError("This value would need a statement of its own each time.")
    return value


def _padded(ids: list[Any]) -> list[Any]:
    """With the last repeated up to a power of two, so that a few statements serve every length."""
    return ids + ids[-1:] * ((1 << (len(ids) - 1).bit_length()) - len(ids))


def _filled(shape: Any, stand_ins: list[Key]) -> Any:
    if not isinstance(shape, _Slot):
        return tuple(_filled(each, stand_ins) for each in shape) if isinstance(shape, tuple) else shape
    key: Key = 2**30 + secrets.randbits(30) if shape.is_number else uuid4()
    stand_ins.append(key)
    # Its other fields are deferred, so that a look-up that reads one is refused.
    return shape.model.from_db(DEFAULT_DB_ALIAS, ["id"], [key]) if shape.model else key


def _refuse(*query: Any) -> NoReturn:
    raise TypeError("A prepared look-up must not read the database.")


@lru_cache(maxsize=MOST_STATEMENTS)
def _statement(shape: Any) -> "_Statement":
    stand_ins: list[Key] = []
    rows: Any = None
    with connection.execute_wrapper(_refuse):
        for step, arguments, options in _filled(shape, stand_ins):
            if isinstance(step, str):
                rows = getattr(rows, step)(*arguments, **dict(options))
            else:
                rows = step(*arguments) if rows is None else step(rows, *arguments)
    return _Statement(rows, stand_ins)


def _as_sent(keys: list[Key]) -> list[Any]:
    if connection.features.has_native_uuid_field:
        return keys
    return [key.hex if isinstance(key, UUID) else key for key in keys]


class _Statement:
    """Django still runs it and makes the rows, through a compiler whose work is done. Threads share it."""

    def __init__(self, rows: Any, stand_ins: list[Key]) -> None:
        self.rows, self.stand_ins = rows, stand_ins
        self.compiler = rows.query.get_compiler(DEFAULT_DB_ALIAS)
        try:
            self.sql, self.parameters = self.compiler.as_sql()
        except EmptyResultSet:
            self.sql, self.parameters = "", ()
        sent = _as_sent(stand_ins)
        self.slots = [sent.index(each) if each in sent else None for each in self.parameters]
        self.converters = self.compiler.get_converters([column for column, *_ in self.compiler.select])
        wanted = rows._prefetch_related_lookups if rows._fields is None else ()
        self.prefetches = [_Prefetch(rows.model, each, stand_ins) for each in wanted]

    def fetch(self, keys: list[Key]) -> list[Any]:
        if not self.sql:
            return []
        sent = _as_sent(keys)
        parameters = tuple(
            fixed if slot is None else sent[slot]
            for slot, fixed in zip(self.slots, self.parameters, strict=True)
        )
        compiler, rows = copy.copy(self.compiler), self.rows._chain()
        compiler.connection = connections[DEFAULT_DB_ALIAS]
        compiler.as_sql = lambda: (self.sql, parameters)
        compiler.get_converters = lambda columns: self.converters
        rows.query.get_compiler = lambda using: compiler
        found = list(rows._iterable_class(rows))
        for prefetch in self.prefetches if found else ():
            prefetch.attach(found, keys)
        return found


class _Prefetch:
    """One level of `prefetch_related`, which Django would write anew each time."""

    def __init__(self, model: Any, lookup: Any, stand_ins: list[Key]) -> None:
        self.lookup = lookup if isinstance(lookup, Prefetch) else Prefetch(lookup)
        self.relation, self.stand_ins = model._meta.get_field(self.lookup.prefetch_through), stand_ins
        self.statement_for = lru_cache(self._statement_for)

    def _statement_for(self, count: int) -> _Statement:
        related: Any = self.lookup.queryset
        if related is None:
            related = self.relation.related_model._default_manager
        parents, back = [uuid4() for _ in range(count)], self.relation.remote_field.name
        rows = related.filter(**{f"{back}__in": parents}).annotate(prefetched_for=F(back))
        return _Statement(rows, [*self.stand_ins, *parents])

    def attach(self, parents: list[Any], keys: list[Key]) -> None:
        ids, children = _padded([parent.pk for parent in parents]), defaultdict(list)
        for child in self.statement_for(len(ids)).fetch([*keys, *ids]):
            children[child.prefetched_for].append(child)
        for parent in parents:
            self._give(parent, children[parent.pk])

    def _give(self, parent: Any, children: list[Any]) -> None:
        for child in children if self.relation.one_to_many else ():
            self.relation.field.set_cached_value(child, parent)
        if self.lookup.to_attr:
            setattr(parent, self.lookup.to_attr, children)
            return
        rows = getattr(parent, self.relation.name).get_queryset()
        rows._result_cache, rows._prefetch_done = children, True
        vars(parent).setdefault("_prefetched_objects_cache", {})[self.relation.name] = rows
