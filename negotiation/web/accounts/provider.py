"""The OpenID Connect exchange: the authorisation code flow with PKCE, through Authlib."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from authlib.common.errors import AuthlibBaseError
from authlib.integrations.django_client import OAuth
from django.conf import settings
from django.urls import reverse
from django.utils.translation import gettext as _
from joserfc.errors import JoseError

from negotiation.actions.accounts.directory import Person
from negotiation.actions.messages import links
from negotiation.errors import Conflict

logger = logging.getLogger(__name__)

TIMEOUT_SECONDS = 5
CLOCK_SKEW_SECONDS = 60
# A token gives its times in whole seconds.
ROUNDING_SECONDS = 2
# Never "none", nor one keyed with the client's secret, whatever the provider offers.
ALGORITHMS = [f"{family}{bits}" for family in ("RS", "PS", "ES") for bits in (256, 384, 512)]


def begin(*, afresh: bool) -> tuple[str, dict[str, Any]]:
    """The provider's address to send the browser to, and what to keep in the session until it is back."""
    demands = {"prompt": "login", "max_age": "0"} if afresh else {}
    with _refusing():
        trip = _client().create_authorization_url(_callback(), **demands)
    return trip.pop("url"), trip | {"afresh": afresh, "since": time.time()}


def finish(trip: dict[str, Any], code: str) -> Person:
    with _refusing():
        client = _client()
        token = client.fetch_access_token(_callback(), code=code, code_verifier=trip["code_verifier"])
        expected = {
            "iss": {"essential": True, "value": settings.OIDC_ISSUER},
            "aud": {"essential": True, "value": settings.OIDC_CLIENT_ID},
        }
        claims = client.parse_id_token(token, trip["nonce"], expected, leeway=CLOCK_SKEW_SECONDS)
        if claims is None:
            raise ValueError("The answer holds no ID token.")
        person = _person(claims)
    if trip["afresh"] and not _authenticated_since(claims, trip["since"]):
        logger.warning("The OpenID provider did not authenticate again, or sent no auth_time")
        message = _("The corporate directory did not ask who you are again. Log out of it and try once more.")
        raise Conflict("stale_authentication", message)
    return person


def _authenticated_since(claims: dict[str, Any], departure: float) -> bool:
    """Compares two lengths of time, each on one clock, so that the clocks need not agree."""
    moment = claims.get("auth_time")
    return (
        isinstance(moment, int | float)
        and claims["iat"] - moment <= time.time() - departure + ROUNDING_SECONDS
    )


def _person(claims: dict[str, Any]) -> Person:
    subject, name = claims["sub"], " ".join(str(claims.get("name") or "").split())
    if not (isinstance(subject, str) and 0 < len(subject) <= 255 and subject.isprintable()):
        raise ValueError("The subject is not a text of 1 to 255 characters.")
    return Person(settings.OIDC_ISSUER, subject, name[:150] if name.isprintable() else "")


def _client() -> Any:
    """Made anew each time, so that a key which the provider withdraws stops working at once."""
    client = OAuth().register(
        "directory",
        client_id=settings.OIDC_CLIENT_ID,
        client_secret=settings.OIDC_CLIENT_SECRET,
        server_metadata_url=f"{settings.OIDC_ISSUER.rstrip('/')}/.well-known/openid-configuration",
        client_kwargs={
            "scope": "openid profile",
            "code_challenge_method": "S256",
            "default_timeout": TIMEOUT_SECONDS,
        },
    )
    metadata = client.load_server_metadata()
    if metadata.get("issuer") != settings.OIDC_ISSUER:
        raise ValueError(
            f"The provider calls itself {metadata.get('issuer')!r}, unlike CONTRATO_OIDC_ISSUER."
        )
    metadata["id_token_signing_alg_values_supported"] = ALGORITHMS
    return client


def _callback() -> str:
    return links.absolute(reverse("directory_return"))


@contextmanager
def _refusing() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        logger.warning("The OpenID provider did not answer as one: %s", type(error).__name__)
        message = _("The corporate directory does not answer. Try again in a few minutes.")
        raise Conflict("directory_down", message) from None
    # Authlib lets the built-in errors out when an answer is not shaped as it should be.
    except (AuthlibBaseError, JoseError, ValueError, LookupError, TypeError, RuntimeError) as error:
        logger.warning("The OpenID provider's answer was refused: %r", str(error)[:200])
        message = _("The corporate directory's answer is not valid. Try again, or tell your IT service.")
        raise Conflict("directory_refused", message) from None
