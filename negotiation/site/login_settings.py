"""Settings for logging in. None of them depends on the environment."""

from datetime import timedelta

LOGIN_APPS = ["axes", "django_otp", "django_otp.plugins.otp_totp", "django_otp.plugins.otp_static"]
LOGIN_MIDDLEWARE = [
    "django_otp.middleware.OTPMiddleware",
    "negotiation.web.accounts.middleware.AccountMiddleware",
    "negotiation.web.accounts.middleware.LoginRequiredMiddleware",
    "axes.middleware.AxesMiddleware",
]
LOGIN_CONTEXT_PROCESSORS = ["negotiation.web.messages.context.unread"]
LOGIN_URL = "/accounts/login/"
LOGIN_REDIRECT_URL = "/"

AUTHENTICATION_BACKENDS = ["negotiation.web.accounts.lockout.PasswordBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {
        "NAME": "django.contrib.auth.password_validation.MinimumLengthValidator",
        "OPTIONS": {"min_length": 12},
    },
    {
        "NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator",
        "OPTIONS": {"user_attributes": ["username", "email"]},
    },
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
PASSWORD_RESET_TIMEOUT = 2 * 3600

SESSION_ENGINE = "negotiation.site.sessions"
# Only bounds how long the row is kept: IDLE_MINUTES ends a session, and is at most a day.
SESSION_COOKIE_AGE = 25 * 3600
SESSION_EXPIRE_AT_BROWSER_CLOSE = True
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600

# Never the address alone: a whole hospital shares one.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_USERNAME_CALLABLE = "negotiation.web.accounts.lockout.counter_name"
AXES_CLIENT_IP_CALLABLE = "negotiation.web.client_address.client_address"
AXES_LOCKOUT_CALLABLE = "negotiation.web.accounts.lockout.locked_out_response"
# `next` may hold an invitation's link.
AXES_SENSITIVE_PARAMETERS = ["username", "next", "csrfmiddlewaretoken"]
AXES_ENABLE_ADMIN = False
AXES_VERBOSE = False

OTP_TOTP_ISSUER = "Contrato-Programa"
