"""A real OpenID provider on loopback, which can be made to sign tokens with a fault."""

import time

import pytest
import requests
from joserfc import jwt

from negotiation.actions.accounts import directory

FAULTS = {
    "issuer": lambda claims: {"iss": "http://127.0.0.1/another"},
    "audience": lambda claims: {"aud": ["another"], "azp": "contrato"},
    "nonce": lambda claims: {"nonce": "another"},
    "expired": lambda claims: {"exp": int(time.time()) - 120},
    "stale": lambda claims: {"auth_time": claims["iat"] - 600},
}


class Provider:
    def __init__(self, issuer):
        self.issuer, self.fault = issuer, None

    def describe(self, subject, **claims):
        requests.put(f"{self.issuer}/users/{subject}", json=claims, timeout=10).raise_for_status()

    def tie(self, user):
        """Their subject there is their username."""
        directory.tie(actor=user, person=directory.Person(self.issuer, user.username))


@pytest.fixture(scope="module")
def provider_address():
    # Here, so that no other test waits for it to load.
    import oidc_provider_mock

    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("AUTHLIB_INSECURE_TRANSPORT", "1")
        with oidc_provider_mock.run_server_in_thread(require_nonce=True) as server:
            yield f"http://127.0.0.1:{server.server_port}"


@pytest.fixture
def provider(provider_address, settings, monkeypatch):
    settings.OIDC_ISSUER, settings.OIDC_CLIENT_ID, settings.OIDC_CLIENT_SECRET = (
        provider_address,
        "contrato",
        "secret",
    )
    provider, encode = Provider(provider_address), jwt.encode

    def encode_with_fault(header, claims, *arguments, **options):
        changes = provider.fault(claims) if provider.fault else {}
        return encode(
            header,
            {name: value for name, value in (claims | changes).items() if value is not None},
            *arguments,
            **options,
        )

    monkeypatch.setattr(jwt, "encode", encode_with_fault)
    return provider
