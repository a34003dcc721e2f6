"""The Python names, commands, options and settings that each release added. Never edit a release's entry."""

import inspect
import operator
import tomllib

import pytest
from django.core.management import get_commands, load_command_class

import optimizer
from negotiation.site import environment
from tests.installed import ROOT
from tests.released.releases import RELEASED

CALLS = {
    "1.0": {
        "parse_json": lambda data: ...,
        "Scenario.from_dict": lambda document: ...,
        "Scenario.to_dict": lambda self: ...,
        "solve": lambda scenario, *, explain=False: ...,
        "Result.to_dict": lambda self: ...,
        "why": lambda scenario: ...,
        "what_it_would_take": lambda scenario: ...,
        "trade_off_curve": lambda scenario: ...,
        "apply_changes": lambda scenario, answer: ...,
        "middle_ground": lambda a, b, fraction, terms=None: ...,
        "InvalidScenario": lambda errors: ...,
        "FieldError": lambda path, code, params=...: ...,
        "SolverError.__init__": lambda self, /, *args, **kwargs: ...,
    },
    "1.1": {
        "weight_ranges": lambda scenario: ...,
        "occupancy_for_risk": lambda beds, risk: ...,
        "forecast": lambda document: ...,
        "settle": lambda document: ...,
        "split": lambda document: ...,
    },
}
OPTIONS = {
    "1.0": {
        "setup": "username name email office no-input replace-lost-key",
        "serve": "host port processes no-worker",
        "worker": "",
        "backup": "",
        "restore": "",
        "demo": "port no-serve",
        "recover_account": "second-factor",
        "verify_contract": "language",
        "solve": "json explain",
        "read_activity": "catalog json lines as-catalog language column sheet header-row decimal year "
        "surgical dates hospital type weight-is stay-is sums repeats catalog-column catalog-sheet "
        "catalog-header-row catalog-year catalog-surgical",
    },
    "1.1": {
        "setup": "administration",
        "backup": "encrypt",
        "read_activity": "rows other-types periods",
        "admit": "role office",
        "find_names": "show clear",
        "forecast": "json",
        "settle": "json",
        "split": "json",
    },
}
SETTINGS = {
    "1.0": "ADMIN_PASSWORD DATA_DIR DEBUG DEMO_PASSWORD IDLE_MINUTES MAIL_FROM PROXIES REQUIRE_SECOND_FACTOR "
    "SEAL_CERTIFICATE SEAL_PASSWORD SECRET_KEY SMTP_URL TIMESTAMP_URL TIME_ZONE TRUSTED_CERTIFICATES URL",
    "1.1": "BACKUP_PASSPHRASE HELP_CONTACT OIDC_CLIENT_ID OIDC_CLIENT_SECRET OIDC_ISSUER PASSWORDS",
}


def entries(table):
    return [entry for added in table.values() for entry in added.items()]


@pytest.mark.parametrize(("name", "released"), entries(CALLS))
def test_a_released_call_takes_its_parameters_and_needs_no_others(name, released):
    today = inspect.signature(operator.attrgetter(name)(optimizer)).parameters
    then = inspect.signature(released).parameters

    assert name.partition(".")[0] in optimizer.__all__
    assert [(each.name, each.kind) for each in today.values()][: len(then)] == [
        (each.name, each.kind) for each in then.values()
    ]
    for each in today.values():
        # An ellipsis stands for any default.
        default = then[each.name].default if each.name in then else ...
        assert each.default is not each.empty if default is ... else default in (each.empty, each.default)


@pytest.mark.parametrize(("name", "options"), entries(OPTIONS))
def test_a_released_command_keeps_its_options(name, options):
    usage = load_command_class(get_commands()[name], name).create_parser("contrato", name).format_usage()

    assert {f"[--{option}" for option in options.split()} - set(usage.replace("]", " ").split()) == set()


def test_the_released_settings_are_still_known():
    released = {f"CONTRATO_{name}" for added in SETTINGS.values() for name in added.split()}

    assert released - set(environment.KNOWN) == set()


def test_this_version_has_its_folder_and_its_names():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]

    assert (RELEASED / project["version"].rpartition(".")[0]).is_dir()
    assert {name.partition(".")[0] for name, _ in entries(CALLS)} == set(optimizer.__all__)
