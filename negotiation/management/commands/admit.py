from typing import Any

from django.core.management.base import CommandParser

from negotiation.access import accounts
from negotiation.actions.accounts import invitations, operator
from negotiation.management.operator import OperatorCommand
from negotiation.models import Hospital
from negotiation.operations import installation
from negotiation.operations.refusal import Refusal


class Command(OperatorCommand):
    help = (
        "Give a hospital a signer when nobody is left there to consent. It is recorded in the hospital's "
        "history and on whatever that person signs."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("hospital", help="the hospital's code")
        parser.add_argument(
            "person", help="a newcomer's e-mail address, or the username of one of the hospital's observers"
        )
        parser.add_argument(
            "--role",
            choices=[role.value for role in accounts.hospital_signers()],
            default=accounts.managing_role().value,
            help="the role to give (default: %(default)s)",
        )
        parser.add_argument("--office", default="", help="the office that they hold")

    def handle(self, *args: Any, hospital: str, person: str, role: str, office: str, **options: Any) -> None:
        installation.require_ready()
        place = Hospital.objects.filter(code=hospital).first() if hospital.isprintable() else None
        if place is None:
            raise Refusal(f"No hospital has the code {hospital!r}.")
        if "@" in person:
            link = operator.invite(hospital=place, email=person, role=role, office=office)
            days = invitations.LIFETIME.days
            self.stdout.write(f"Give this link to {person} alone. It works once, for {days} days.\n{link}")
        else:
            user = operator.promote(hospital=place, username=person, role=role, office=office)
            self.stdout.write(f"{user} now has the role {role} at {place}.")
