"""Settings for logging in. None of them depends on the environment."""

LOGIN_APPS = ["django_otp", "django_otp.plugins.otp_totp", "django_otp.plugins.otp_static"]
LOGIN_MIDDLEWARE = ["django_otp.middleware.OTPMiddleware"]
LOGIN_CONTEXT_PROCESSORS: list[str] = []
LOGIN_URL = "/accounts/login/"
LOGIN_REDIRECT_URL = "/"
