"""Settings for the REST API. None of them depends on the environment."""

API_APPS = ["rest_framework", "django_filters", "drf_spectacular", "drf_spectacular_sidecar"]
