import os
from pathlib import Path

import dj_database_url
import django_stubs_ext

from negotiation.site.api_settings import *  # noqa: F403
from negotiation.site.api_settings import API_APPS
from negotiation.site.login_settings import *  # noqa: F403
from negotiation.site.login_settings import LOGIN_APPS, LOGIN_CONTEXT_PROCESSORS, LOGIN_MIDDLEWARE

django_stubs_ext.monkeypatch()

ROOT = Path(__file__).resolve().parents[2]
DATA_DIR = Path(os.environ.get("CONTRATO_DATA_DIR", ROOT / ".data"))
DATA_DIR.mkdir(exist_ok=True)
SECRET_KEY = os.environ.get("CONTRATO_SECRET_KEY", os.urandom(32).hex())
SITE_URL = os.environ.get("CONTRATO_URL", "http://127.0.0.1:8000")
ALLOWED_HOSTS = ["127.0.0.1", "localhost"]
TRUSTED_PROXIES = 0
REQUIRE_SECOND_FACTOR = False
IDLE_MINUTES = 30
MAIL_ENABLED = False
SEAL_CERTIFICATE = ""
SEAL_PASSWORD = ""
TIMESTAMP_URL = ""
TRUSTED_CERTIFICATES = ""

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
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "negotiation.web.middleware.PageMiddleware",
    *LOGIN_MIDDLEWARE,
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
]
ROOT_URLCONF = "negotiation.site.urls"
FORM_RENDERER = "django.forms.renderers.TemplatesSetting"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ROOT / "templates"],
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

if "DATABASE_URL" in os.environ:
    DATABASES = {"default": dj_database_url.config()}
else:
    DATABASES = {
        "default": {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": str(DATA_DIR / "contrato.sqlite3"),
            "OPTIONS": {
                "transaction_mode": "IMMEDIATE",
                "timeout": 30,
                "init_command": "PRAGMA journal_mode=WAL; PRAGMA secure_delete=ON",
            },
            "TEST": {"NAME": str(DATA_DIR / f"test-{os.getpid()}.sqlite3")},
        }
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
AUTH_USER_MODEL = "negotiation.User"
TASKS = {"default": {"BACKEND": "django_tasks_db.DatabaseBackend"}}

LANGUAGE_CODE = "es"
LANGUAGES = [("es", "Español"), ("en", "English")]
TIME_ZONE = "Europe/Madrid"

STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True
WHITENOISE_AUTOREFRESH = True
