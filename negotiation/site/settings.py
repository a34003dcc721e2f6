"""Django's settings, read from the environment. Importing this file creates nothing on disk."""

from pathlib import Path
from typing import Any

import django_stubs_ext
import font_source_sans_pro

from negotiation.site import environment as env
from negotiation.site.api_settings import *  # noqa: F403
from negotiation.site.api_settings import API_APPS
from negotiation.site.login_settings import *  # noqa: F403
from negotiation.site.login_settings import LOGIN_APPS, LOGIN_CONTEXT_PROCESSORS, LOGIN_MIDDLEWARE

django_stubs_ext.monkeypatch()
env.refuse_misspelt_names()

DEBUG = env.flag("CONTRATO_DEBUG", False)
DATA_DIR = env.data_dir()
SECRET_KEY_FILE = DATA_DIR / "secret_key"
SECRET_KEY = env.secret_key(SECRET_KEY_FILE)

_address = env.site_address()
SITE_URL = _address.url
SITE_IS_LOCAL = _address.is_local
ALLOWED_HOSTS = ["127.0.0.1", "localhost", "[::1]", _address.host] if SITE_IS_LOCAL else [_address.host]
CSRF_TRUSTED_ORIGINS = [SITE_URL]
# The server itself speaks plain HTTP, so an https address means that a proxy stands before it.
TRUSTED_PROXIES = env.whole_number("CONTRATO_PROXIES", int(_address.is_secure), least=0, most=5)
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if _address.is_secure else None
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = _address.is_secure
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if _address.is_secure else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = _address.is_secure
LANGUAGE_COOKIE_SAMESITE = "Lax"

REQUIRE_SECOND_FACTOR = env.flag("CONTRATO_REQUIRE_SECOND_FACTOR", False)
IDLE_MINUTES = env.whole_number("CONTRATO_IDLE_MINUTES", 30, least=1, most=24 * 60)
OIDC_ISSUER, OIDC_CLIENT_ID, OIDC_CLIENT_SECRET = env.openid_provider()
PASSWORDS = env.passwords()
HELP_CONTACT = env.text("CONTRATO_HELP_CONTACT")

_mail = env.mail_server()
MAIL_ENABLED = bool(_mail.host)
EMAIL_HOST, EMAIL_PORT = _mail.host, _mail.port
EMAIL_HOST_USER, EMAIL_HOST_PASSWORD = _mail.user, _mail.password
EMAIL_USE_TLS, EMAIL_USE_SSL = _mail.scheme == "smtp+starttls", _mail.scheme == "smtps"
EMAIL_BACKEND = "negotiation.site.smtp.EmailBackend"
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = env.mail_sender(_address.host)

SEAL_CERTIFICATE = env.readable_path("CONTRATO_SEAL_CERTIFICATE")
SEAL_PASSWORD = env.text("CONTRATO_SEAL_PASSWORD")
TIMESTAMP_URL = env.web_address("CONTRATO_TIMESTAMP_URL")
TRUSTED_CERTIFICATES = env.readable_path("CONTRATO_TRUSTED_CERTIFICATES")

# Signing knows each kind of document only by these: how it is printed, and what follows from signing it.
SIGNABLE_DOCUMENTS = {
    "contract": {
        "DOCUMENT": "negotiation.documents.negotiating.contract.ContractDocument",
        "OUTCOME": "negotiation.actions.negotiating.transitions.OUTCOME",
    },
    "amendment": {
        "DOCUMENT": "negotiation.documents.negotiating.amendment.AmendmentDocument",
        "OUTCOME": "negotiation.actions.negotiating.transitions.OUTCOME",
    },
    "settlement": {"DOCUMENT": "negotiation.documents.follow_up.settlement.SettlementDocument"},
}

INSTALLED_APPS = [
    "negotiation",
    "optimizer",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "django_htmx",
    "django_tasks",
    "django_tasks_db",
    *LOGIN_APPS,
    *API_APPS,
]
MIDDLEWARE = [
    "negotiation.site.middleware.answer_health",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "negotiation.site.middleware.log_requests",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "negotiation.site.middleware.limit_body",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "negotiation.web.middleware.PageMiddleware",
    *LOGIN_MIDDLEWARE,
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
]
ROOT_URLCONF = "negotiation.site.urls"
FORM_RENDERER = "django.forms.renderers.TemplatesSetting"
# The wheel carries the checkout's templates/ and docs/ inside the package.
_shipped = env.CHECKOUT if env.IN_CHECKOUT else Path(__file__).parents[1]
TEMPLATES_DIR, DOCS_DIR = _shipped / "templates", _shipped / "docs"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [TEMPLATES_DIR],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "negotiation.web.context.navigation",
                *LOGIN_CONTEXT_PROCESSORS,
            ]
        },
    }
]

# The workbench posts every cell of a scenario, which may have 5,000 lines.
DATA_UPLOAD_MAX_MEMORY_SIZE = 16 * 1024 * 1024
DATA_UPLOAD_MAX_NUMBER_FIELDS = 150_000
DATA_UPLOAD_MAX_NUMBER_FILES = 10
# With files. Each form has a lower limit of its own, and a kinder message.
MAX_REQUEST_BYTES = 1024 * 1024 * 1024
MAX_ANONYMOUS_REQUEST_BYTES = 64 * 1024 * 1024

_database: dict[str, Any]
if _postgresql := env.postgresql():
    _database = _postgresql | {
        "ENGINE": "negotiation.site.postgresql",
        "OPTIONS": {"connect_timeout": 3} | _postgresql.get("OPTIONS", {}),
    }
else:
    _database = {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": str(DATA_DIR / "contrato.sqlite3"),
        "OPTIONS": {
            # A transaction that starts by reading and then writes fails at once, whatever the timeout,
            # if another wrote meanwhile. Taking the write lock first makes it wait its turn instead.
            "transaction_mode": "IMMEDIATE",
            "timeout": 60,
            "cached_statements": 500,
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA secure_delete=ON",
        },
    }
DATABASES = {"default": _database | {"CONN_MAX_AGE": 300, "CONN_HEALTH_CHECKS": True}}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
AUTH_USER_MODEL = "negotiation.User"
TASKS = {"default": {"BACKEND": "django_tasks_db.DatabaseBackend"}}
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.db.DatabaseCache",
        "LOCATION": "negotiation_cache",
        "OPTIONS": {"MAX_ENTRIES": 5000},
    }
}

LANGUAGE_CODE = "es"
LANGUAGES = [("es", "Español"), ("en", "English")]
LOCALE_PATHS = [Path(__file__).parents[1] / "locale"]
TIME_ZONE = env.time_zone("CONTRATO_TIME_ZONE", "Europe/Madrid")

STATIC_URL = "/static/"
STATICFILES_DIRS = [("fonts", Path(font_source_sans_pro.__file__).parent / "files")]
# Served from the installed packages: there is no step to collect them and no folder to share.
WHITENOISE_USE_FINDERS = True
STORAGES = {
    "default": {"BACKEND": "django.core.files.storage.FileSystemStorage"},
    "staticfiles": {"BACKEND": "negotiation.site.static.Storage"},
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"discreet": {"()": "negotiation.site.logs.DiscreetFormatter", "tell_all": DEBUG}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "discreet"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "negotiation": {"level": "INFO"},
        "django": {"handlers": [], "level": "WARNING"},
        # Refusals are in the log of requests already.
        "django.request": {"level": "ERROR"},
        # These quote what they were given: a user name that may be a password, a document's text.
        **{
            name: {"level": "CRITICAL"} for name in ("axes", "weasyprint", "pyhanko", "pyhanko_certvalidator")
        },
    },
}
