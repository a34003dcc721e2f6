"""Settings for the REST API. None of them depends on the environment."""

API_APPS = ["rest_framework", "drf_spectacular", "drf_spectacular_sidecar"]

# For each person, over all their tokens and all servers.
API_REQUESTS_PER_MINUTE = 1200
API_HEAVY_REQUESTS_PER_MINUTE = 120
# Room for the largest scenario file, wrapped in a request.
API_BODY_MEGABYTES = 12

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "negotiation.api.authentication.TokenAuthentication",
        "negotiation.api.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_PARSER_CLASSES": ["negotiation.api.media.JSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "negotiation.api.media.PageForBrowsers",
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "negotiation.api.errors.handle",
}

SPECTACULAR_SETTINGS = {
    "TITLE": "Contrato-Programa",
    "VERSION": "1",
    "DESCRIPTION": (
        "Negotiate a hospital's activity and funding, from the first draft to the signed contract. "
        "Send a personal token as `Authorization: Bearer <token>`, or log in with this browser. "
        "Money is a decimal string. What you may not see answers 404; what you see but may not do, 403."
    ),
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SORT_OPERATIONS": False,
    # A PATCH has required fields too, such as the version that it was made on.
    "COMPONENT_SPLIT_PATCH": False,
    "ENUM_GENERATE_CHOICE_DESCRIPTION": False,
    "POSTPROCESSING_HOOKS": [
        "drf_spectacular.hooks.postprocess_schema_enum_id_removal",
        "negotiation.api.openapi.complete",
    ],
}
