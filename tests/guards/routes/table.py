"""How a route is listed: what its address names, and who may use each method. No other method is served."""

from typing import NamedTuple

from django.urls import get_resolver

REGION = frozenset({"administration", "auditor"})
HOSPITAL = frozenset({"management", "direction", "observer"})
BOTH_SIDES = REGION | HOSPITAL
USERS = BOTH_SIDES | {"other_management", "superuser"}
ANYONE = USERS | {"stranger"}

ADMINISTRATION = frozenset({"administration"})
PAIR = frozenset({"management", "direction"})
THREE = ADMINISTRATION | PAIR
SENDERS = INVITERS = frozenset({"administration", "management"})


class Own(frozenset):
    """Only for what is their own side's."""


class Facing(frozenset):
    """Only for what is the other side's."""


class Author(frozenset):
    """Only for what they wrote themselves."""


class Route(NamedTuple):
    about: str
    methods: dict
    body: dict


ROUTES = {}


def routes(about, names, body=None, **methods):
    for name in names.split():
        assert name not in ROUTES, name
        ROUTES[name] = Route(about, methods, body or {})


def form(people):
    return {"GET": people, "POST": people}


REASON = {"reason": "Because"}


def served(patterns=None, namespace=""):
    """The name of each route that the product has. One with no name gives None."""
    for pattern in patterns or get_resolver().url_patterns:
        if hasattr(pattern, "url_patterns"):
            inner = f"{namespace}{pattern.namespace}:" if pattern.namespace else namespace
            yield from served(pattern.url_patterns, inner) if pattern.url_patterns else ()
        else:
            yield pattern.name and namespace + pattern.name
