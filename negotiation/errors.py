"""The four ways an action or a look-up says no. Pages and the API each turn them into responses."""

from dataclasses import dataclass

from django.utils.translation import gettext as _


class DomainError(Exception):
    """`code` is stable, for programs; `message` is in the active language, for people."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code
        self.message = message


class NotFound(DomainError):
    """Missing or secret: the two must look the same, so there is one message."""

    def __init__(self) -> None:
        super().__init__("not_found", _("This does not exist, or you may not see it."))


class Forbidden(DomainError):
    def __init__(self, message: str = "") -> None:
        super().__init__("forbidden", message or _("Your role may not do this."))


class Conflict(DomainError):
    """The move is not possible in the present state."""


@dataclass(frozen=True)
class Problem:
    path: str
    code: str
    message: str


class Invalid(DomainError):
    """Faulty input. Each problem's path is an argument's name or a place in a scenario."""

    def __init__(self, problems: list[Problem]) -> None:
        super().__init__("invalid", " ".join(problem.message for problem in problems[:3]))
        self.problems = problems

    @classmethod
    def at(cls, path: str, code: str, message: str) -> "Invalid":
        return cls([Problem(path, code, message)])


def two_roles() -> Conflict:
    return Conflict(
        "two_roles", _("You already did this in another role. Someone else must do it for this one.")
    )
