import time

import pytest
from django.test import Client
from django_otp.oath import hotp

from negotiation.actions.accounts import second_factor
from negotiation.models import User


@pytest.fixture
def password():
    return "caballo correcto pila grapa"


@pytest.fixture
def person(db, password):
    return User.objects.create_user("ana", "ana@hospital.example", password, name="Gerencia de prueba")


@pytest.fixture
def log_in(password):
    """Posts the log-in form from a new browser, or from `client`."""

    def post(username="ana", password=password, *, client=None, address="192.0.2.1", **fields):
        client = client or Client(headers={"Accept-Language": "en"})
        data = {"username": username, "password": password, **fields}
        return client.post("/accounts/login/", data, REMOTE_ADDR=address)

    return post


@pytest.fixture
def clock(monkeypatch):
    """`clock(seconds)` moves `time.time` ahead."""
    real, ahead = time.time, [0]
    monkeypatch.setattr(time, "time", lambda: real() + sum(ahead))
    return ahead.append


class Phone:
    def __init__(self, key, clock):
        self.key, self.clock = key, clock

    def next_code(self):
        self.clock(30)
        return f"{hotp(bytes.fromhex(self.key), int(time.time()) // 30):06d}"


@pytest.fixture
def make_phone(clock):
    return lambda key: Phone(key, clock)


@pytest.fixture
def phone(person, make_phone):
    """Gives the person a second factor."""
    phone = make_phone(second_factor.new_key())
    phone.recovery_codes = second_factor.enrol(actor=person, key=phone.key, code=phone.next_code())
    return phone
