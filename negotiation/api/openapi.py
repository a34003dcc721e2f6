"""What the OpenAPI document says of every operation alike."""

from typing import Any

from django.conf import settings
from drf_spectacular.extensions import OpenApiAuthenticationExtension

_TEXT = {"type": "string"}
_ERROR = {
    "type": "object",
    "required": ["code", "message", "problems"],
    "properties": {
        "code": _TEXT | {"description": "Stable, for programs."},
        "message": _TEXT | {"description": "For people, in their language."},
        "problems": {"type": "array", "items": {"$ref": "#/components/schemas/Problem"}},
    },
}
_ALWAYS = {
    "401": "No valid token or session",
    "429": "Too many requests: see `Retry-After`",
    "503": "The database does not answer: see `Retry-After`",
}
_INVALID = {"400": "Faulty input: see `problems`"}
_REFUSED = {
    "403": "You may not do this",
    "404": "It does not exist, or you may not see it",
    "409": "Not possible in the present state",
}
_BODY = {"411": "No `Content-Length`", "413": "The body is too large", "415": "The body's type is wrong"}


class _Token(OpenApiAuthenticationExtension):
    target_class = "negotiation.api.authentication.TokenAuthentication"
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, Any]:
        return {"type": "http", "scheme": "bearer", "description": "Issue one on your account's page."}


class _Session(OpenApiAuthenticationExtension):
    target_class = "negotiation.api.authentication.SessionAuthentication"
    name = "session"

    def get_security_definition(self, auto_schema: Any) -> dict[str, Any]:
        return {"type": "apiKey", "in": "cookie", "name": settings.SESSION_COOKIE_NAME}


def complete(result: dict[str, Any], **_context: Any) -> dict[str, Any]:
    result["components"]["schemas"]["Error"] = _ERROR
    content = {"application/json": {"schema": {"$ref": "#/components/schemas/Error"}}}
    for operations in result["paths"].values():
        for method, operation in operations.items():
            answers = operation["responses"]
            for answer in answers.values():
                answer["description"] = "Done"
            for status, meaning in sorted(_refusals(method, operation).items()):
                answers[status] = {"description": meaning, "content": content}
    return result


def _refusals(method: str, operation: dict[str, Any]) -> dict[str, str]:
    takes_input = method != "get" or any(given["in"] == "query" for given in operation.get("parameters", []))
    return (
        _ALWAYS | _REFUSED | (_INVALID if takes_input else {}) | (_BODY if "requestBody" in operation else {})
    )
