import getpass
import os
import sys
from typing import Any

from django.conf import settings
from django.core.management.base import CommandParser

from negotiation.actions.accounts.people import create_first_administrator
from negotiation.actions.signing.particulars import name_at_setup
from negotiation.errors import Invalid
from negotiation.management.operator import OperatorCommand
from negotiation.models import Administration
from negotiation.operations import installation
from negotiation.operations.refusal import Refusal


class Command(OperatorCommand):
    help = (
        "Prepare an installation: its secret key, its database and the Administration's first user. "
        "It is safe to run again, and is the step to run after each upgrade. On a terminal it asks for the "
        "first user and the Administration's name; elsewhere give --username, and the password in "
        "CONTRATO_ADMIN_PASSWORD."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--username", default="", help="what the first user logs in with")
        parser.add_argument("--name", default="", help="their full name, as contracts will show it")
        parser.add_argument("--email", default="", help="their e-mail address")
        parser.add_argument("--office", default="", help="the office that they hold")
        parser.add_argument(
            "--administration", default="", help="the Administration's name, if it has none yet"
        )
        parser.add_argument("--no-input", action="store_true", help="ask nothing, even on a terminal")
        parser.add_argument(
            "--replace-lost-key",
            action="store_true",
            help="go on with another secret key than the data's; sessions and links already sent end",
        )

    def handle(self, *args: Any, no_input: bool, replace_lost_key: bool, **options: Any) -> None:
        had_key = installation.has_secret_key()
        # The demo's data is upgraded like any other, and stays the demo's. It never gets a real first user.
        is_demo = not options["username"] and installation.has_people() and bool(installation.holds_demo())
        installation.prepare(demo=is_demo, replace_lost_key=replace_lost_key)
        if not had_key:
            self.stdout.write(f"Made the secret key {settings.SECRET_KEY_FILE}: keep a copy of it safe.")
        self.stdout.write(f"The data in {installation.describe_database()} is up to date.")
        if is_demo:
            self.stdout.write("It is the demo's data, which `contrato demo` serves.")
        if options["administration"] and not name_at_setup(name=options["administration"]):
            self.stdout.write("The Administration has its name already; change it on the Hospitals page.")
        person = {field: options[field] for field in ("username", "name", "email", "office")}
        if installation.has_people():
            self.stdout.write("It has its users already; none was added or changed.")
        elif not no_input and sys.stdin and sys.stdin.isatty():
            self._ask_for_first_user(person)
            # Whoever gives an answer beforehand is a script, which may not expect this question.
            if not (any(person.values()) or _given_password()):
                self._ask_for_administration()
        elif person["username"]:
            self._create_first_user(person, _given_password() or _missing_password())
        else:
            self.stdout.write("Nobody can log in yet: run setup on a terminal, or with --username.")

    def _ask_for_first_user(self, given: dict[str, str]) -> None:
        questions = {"username": "User name", "name": "Full name", "email": "E-mail (optional)"}
        self.stdout.write("The Administration's first user, who will invite everyone else:")
        while True:
            try:
                answers = {field: given[field] or input(f"{ask}: ") for field, ask in questions.items()}
                return self._create_first_user(given | answers, _given_password() or self._ask_for_password())
            except EOFError:
                raise Refusal("No user was made; run setup again to make one.") from None
            except Invalid as error:
                # Asking again cannot mend what came from a flag or from the environment.
                fixed = given | {"password": _given_password()}
                if any(fixed.get(problem.path) for problem in error.problems):
                    raise
                self.stderr.write(error.message)

    def _ask_for_administration(self) -> None:
        while not Administration.current().is_named:
            try:
                if not (name := input("The Administration's name, for contracts (Enter to give it later): ")):
                    return
                name_at_setup(name=name)
            except EOFError:
                return
            except Invalid as error:
                self.stderr.write(error.message)

    def _ask_for_password(self) -> str:
        while (password := getpass.getpass("Password: ")) != getpass.getpass("Password again: "):
            self.stderr.write("The two passwords differ.")
        return password

    def _create_first_user(self, person: dict[str, str], password: str) -> None:
        user = create_first_administrator(
            **person | {"name": person["name"] or person["username"], "password": password}
        )
        self.stdout.write(f"Run `contrato serve`, and log in at {settings.SITE_URL} as {user.username}.")


def _given_password() -> str:
    return os.environ.get("CONTRATO_ADMIN_PASSWORD", "")


def _missing_password() -> str:
    raise Refusal("With no terminal to ask on, the first user's password must be in CONTRATO_ADMIN_PASSWORD.")
