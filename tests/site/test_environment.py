import os
import runpy

import pytest

from negotiation.site import checks
from negotiation.site.environment import WrongSetting


@pytest.fixture
def read(monkeypatch, tmp_path):
    """The settings that these variables, and no others, give."""

    def read_settings(**variables):
        variables = {"CONTRATO_DATA_DIR": str(tmp_path / "data")} | variables
        monkeypatch.setattr(os, "environ", variables)
        return runpy.run_path(checks.__file__.replace("checks.py", "settings.py"))

    return read_settings


def test_with_no_settings_it_is_safe_and_writes_nothing(read, tmp_path):
    found = read()
    assert (found["DEBUG"], found["SECRET_KEY"], found["MAIL_ENABLED"]) == (False, "", False)
    assert (found["TRUSTED_PROXIES"], found["SECURE_PROXY_SSL_HEADER"]) == (0, None)
    assert set(found["ALLOWED_HOSTS"]) == {"127.0.0.1", "localhost", "[::1]"}
    assert list(tmp_path.iterdir()) == []


def test_an_https_address_turns_on_all_that_follows_from_it(read):
    found = read(CONTRATO_URL="https://Contratos.Example.org:443/")
    assert found["SITE_URL"] == "https://contratos.example.org"
    assert found["ALLOWED_HOSTS"] == ["contratos.example.org"]
    assert found["SESSION_COOKIE_SECURE"] and found["CSRF_COOKIE_SECURE"] and found["SECURE_SSL_REDIRECT"]
    assert (found["SECURE_HSTS_SECONDS"], found["TRUSTED_PROXIES"]) == (31_536_000, 1)


def test_the_mail_address_is_taken_apart(read):
    found = read(CONTRATO_SMTP_URL="smtp+starttls://ana%40example.org:p%2Fw@mail.example.org")
    names = ("HOST", "PORT", "HOST_USER", "HOST_PASSWORD", "USE_TLS", "USE_SSL")
    expected = ["mail.example.org", 587, "ana@example.org", "p/w", True, False]
    assert [found[f"EMAIL_{name}"] for name in names] == expected


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("CONTRATO_URL", "contratos.example.org"),
        ("CONTRATO_URL", "https://example.org/contratos"),
        ("CONTRATO_URL", "https://ana:hunter2@example.org"),
        ("CONTRATO_URL", "https://example.org:99999"),
        ("CONTRATO_URL", "https://*"),
        ("CONTRATO_URL", "http://[::1"),
        ("CONTRATO_DEBUG", "maybe"),
        ("CONTRATO_REQUIRE_SECOND_FACTOR", "sí"),
        ("CONTRATO_REQUIRE_SECOND_FACTORS", "true"),
        ("CONTRATO_IDLE_MINUTES", "0"),
        ("CONTRATO_IDLE_MINUTES", "²"),
        ("CONTRATO_PROXIES", "-1"),
        ("CONTRATO_SECRET_KEY", "hunter2"),
        ("CONTRATO_SECRET_KEY", "a" * 60),
        ("CONTRATO_SMTP_URL", "imap://ana:hunter2@example.org"),
        ("CONTRATO_SMTP_URL", "smtps://ana:hunter2/x@example.org"),
        ("CONTRATO_MAIL_FROM", "nobody"),
        ("CONTRATO_SEAL_CERTIFICATE", "/no/such/file.p12"),
        ("CONTRATO_TRUSTED_CERTIFICATES", "/no/such/file.pem"),
        ("CONTRATO_TIMESTAMP_URL", "tsa.example.org"),
        ("CONTRATO_TIME_ZONE", "Europe/Bilbao"),
        ("CONTRATO_TIME_ZONE", "../x"),
        ("CONTRATO_DATA_DIR", __file__),
        ("DATABASE_URL", "mysql://ana:hunter2@localhost/contrato"),
        ("DATABASE_URL", "postgres://ana:hunter2@localhost:port/contrato"),
        ("DATABASE_URL", "postgres://ana:hunter2@localhost"),
    ],
)
def test_a_wrong_setting_is_named_in_one_sentence_without_its_password(read, name, value):
    with pytest.raises(WrongSetting) as wrong:
        read(**{name: value})
    assert str(wrong.value).startswith(name)
    assert "\n" not in str(wrong.value)
    assert "hunter2" not in str(wrong.value)


def test_names_that_other_tools_set_are_not_taken_for_slips(read):
    assert read(CONTRATO_PORT="tcp://127.0.0.1:80", CONTRATO_SERVICE_HOST="127.0.0.1")["DEBUG"] is False


@pytest.mark.parametrize(
    ("variables", "expected"),
    [
        ({}, []),
        ({"CONTRATO_DEBUG": "1"}, []),
        ({"CONTRATO_URL": "https://example.org"}, []),
        ({"CONTRATO_URL": "https://example.org", "CONTRATO_DEBUG": "1"}, ["contrato.E001"]),
        ({"CONTRATO_URL": "http://example.org"}, ["contrato.W001"]),
        ({"CONTRATO_URL": "https://example.org", "CONTRATO_PROXIES": "0"}, ["contrato.W002"]),
        ({"CONTRATO_SEAL_CERTIFICATE": __file__}, ["contrato.E002"]),
    ],
)
def test_unsafe_combinations_are_reported(read, settings, variables, expected):
    found = read(**variables)
    for name in ("DEBUG", "SITE_URL", "SITE_IS_LOCAL", "TRUSTED_PROXIES", "SEAL_CERTIFICATE"):
        setattr(settings, name, found[name])
    assert [finding.id for finding in checks.check_deployment()] == expected


def test_a_secret_key_that_others_can_read_is_reported(settings, tmp_path):
    settings.SECRET_KEY_FILE = tmp_path / "secret_key"
    settings.SECRET_KEY_FILE.touch()
    settings.SECRET_KEY_FILE.chmod(0o640)
    assert [finding.id for finding in checks.check_deployment()] == ["contrato.W003"]
