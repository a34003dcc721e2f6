import json
import uuid

import pytest
from django.conf import settings
from django.db import transaction

from tests.guards.routes import ANYONE, ROUTES, Author, Facing, Own, served
from tests.guards.world import World, client_of, side_of

METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"]
PARTS = 4


def test_every_route_is_listed():
    assert sorted(served(), key=str) == sorted(ROUTES)


def expected(route, target, method, who):
    people = route.methods.get(method)
    if people is None:
        # Nothing may happen. Which refusal comes first matters only in that it must not tell a secret.
        return {"log in", 404, 405} if who not in target.known_to or who == "stranger" else {405}
    if who == "stranger" and who not in people:
        return {"log in"}
    if who not in target.known_to:
        return {404}
    own = who in side_of(target.author)
    fits = {Own: own, Facing: not own, Author: who == target.author}.get(type(people), True)
    return {"served"} if who in people and fits else {403}


def outcome(client, name, target, method):
    body = ROUTES[name].body | target.body
    send = getattr(client, method.lower())
    cookies = {name: cookie.value for name, cookie in client.cookies.items()}
    with transaction.atomic():
        if method == "GET":
            response = send(target.address(name))
        elif name.startswith("api:"):
            response = send(target.address(name), json.dumps(body), content_type="application/json")
        else:
            response = send(target.address(name), body | {"key": uuid.uuid4()})
        transaction.set_rollback(True)
    client.cookies.clear()
    client.cookies.load(cookies)
    status = response.status_code
    if status == 401 or response.get("Location", "").startswith(f"{settings.LOGIN_URL}?next="):
        return "log in"
    # A faulty form, or a move out of turn, still shows that the door was open.
    return "served" if status < 400 or status in (400, 409, 415) else status


@pytest.mark.parametrize("part", range(PARTS))
def test_every_route_and_method_as_everyone(cast, part, settings):
    # Each request is rolled back, and the analyses that it cached in the database would be too.
    in_memory = {"BACKEND": "django.core.cache.backends.locmem.LocMemCache", "LOCATION": f"part {part}"}
    settings.CACHES = {"default": in_memory}
    world = World(cast).whole()
    clients = {who: client_of(cast, who) for who in sorted(ANYONE)}
    wrong = []
    for name, route in list(ROUTES.items())[part::PARTS]:
        targets = world.targets[route.about]
        assert targets, f"nothing to try {name} on"
        for method in METHODS:
            for target in targets if method in route.methods else targets[:1]:
                for who, client in clients.items():
                    wanted, got = expected(route, target, method, who), outcome(client, name, target, method)
                    if got not in wanted:
                        wrong.append(
                            f"{method} {name} #{targets.index(target)} as {who}: {got}, not {wanted}"
                        )
    assert wrong == [], "\n".join(wrong)
