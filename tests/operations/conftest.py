import os
import uuid
from urllib.parse import urlsplit

import pytest
from django.contrib.auth.hashers import PBKDF2PasswordHasher, get_hasher
from django.db import connection

from negotiation import encryption
from negotiation.models import User
from negotiation.models.operations import Installation
from tests.cast import PASSWORD, Cast
from tests.installed import Site


def url_of(database):
    parts = urlsplit(os.environ["DATABASE_URL"])
    return f"{parts.scheme}://{parts.netloc}/{database}?{parts.query}"


@pytest.fixture
def new_site(tmp_path, django_db_setup, django_db_blocker):
    """Makes empty installations, on the suite's kind of database unless `sqlite` is asked for."""
    sites, databases = [], []

    def administer(statement):
        with django_db_blocker.unblock(), connection._nodb_cursor() as cursor:
            cursor.execute(statement)

    def make(*, sqlite=False, **variables):
        if connection.vendor == "postgresql" and not sqlite and "DATABASE_URL" not in variables:
            databases.append(f"test_contrato_{uuid.uuid4().hex}")
            administer(f"CREATE DATABASE {databases[-1]}")
            variables["DATABASE_URL"] = url_of(databases[-1])
        sites.append(Site(tmp_path / f"site-{len(sites)}", **variables))
        return sites[-1]

    yield make
    for site in sites:
        site.kill()
    for database in databases:
        administer(f"DROP DATABASE {database} WITH (FORCE)")


@pytest.fixture
def cast(transactional_db, settings):
    """Committed, and with passwords that the product's own settings accept."""
    settings.PASSWORD_HASHERS = [
        *settings.PASSWORD_HASHERS,
        "django.contrib.auth.hashers.PBKDF2PasswordHasher",
    ]
    cast = Cast()
    User.objects.update(password=PBKDF2PasswordHasher().encode(PASSWORD, get_hasher().salt(), iterations=1))
    return cast


@pytest.fixture
def site(cast, new_site, settings):
    """Real processes on this test's database, which the test can look into as they work."""
    Installation.objects.create(is_demo=False, key_fingerprint=encryption.key_fingerprint())
    database, key = connection.settings_dict["NAME"], {"CONTRATO_SECRET_KEY": settings.SECRET_KEY}
    if connection.vendor == "postgresql":
        return new_site(DATABASE_URL=url_of(database), **key)
    site = new_site(**key)
    site.data_dir.mkdir()
    (site.data_dir / "contrato.sqlite3").symlink_to(database)
    return site
