from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management.base import CommandError

from negotiation.actions.accounts.logins import accounts_named
from negotiation.actions.accounts.recovery import recover_account
from negotiation.management.operator import OperatorCommand
from negotiation.operations import installation


class Command(OperatorCommand):
    help = "Print a link with which a person sets a new password, and lift their lock-out."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name", help="the person's username or e-mail address")
        parser.add_argument(
            "--second-factor",
            action="store_true",
            help="also remove their second factor, which ends their password, sessions and tokens",
        )

    def handle(self, *arguments: Any, name: str, second_factor: bool, **options: Any) -> None:
        installation.require_ready()
        accounts = list(accounts_named(name.strip())) if name.isprintable() else []
        if not accounts:
            raise CommandError(f"No open account has the username or address {name!r}.")
        if len(accounts) > 1:
            usernames = ", ".join(account.username for account in accounts)
            raise CommandError(f"Several accounts have this address. Give a username: {usernames}.")
        link = recover_account(user=accounts[0], remove_second_factor=second_factor)
        hours = settings.PASSWORD_RESET_TIMEOUT // 3600
        self.stdout.write(f"Give this link to {accounts[0]} alone. It works once, for {hours} hours.\n{link}")
