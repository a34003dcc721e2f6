import multiprocessing
import os
from typing import Any

from django.conf import settings
from django.core.management.base import CommandParser
from django.db import connections

from negotiation import demo
from negotiation.management.operator import OperatorCommand, add_port_argument
from negotiation.models.accounts.people import User
from negotiation.operations import installation
from negotiation.operations.refusal import Refusal
from negotiation.site import server


class Command(OperatorCommand):
    help = (
        "Serve an example region on this machine only, and print its log-ins. What you do there is kept in "
        "CONTRATO_DATA_DIR until you delete that folder. The password is CONTRATO_DEMO_PASSWORD, or else a "
        "generated one. It will not touch a real installation's data."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        add_port_argument(parser)
        parser.add_argument("--no-serve", action="store_true", help="make the example data, and stop")

    def handle(self, *args: Any, port: int, no_serve: bool, **options: Any) -> None:
        server.default_address_to(port)
        self.check_before_serving()
        if not no_serve:
            server.listen("127.0.0.1", port).close()
        # The demo encrypts nothing that matters, so a backup of it works without its key.
        installation.prepare(demo=True, replace_lost_key=True)
        password = os.environ.get("CONTRATO_DEMO_PASSWORD") or installation.demo_password()
        _populate_in_a_child(password)
        listener = None if no_serve else server.listen("127.0.0.1", port)
        self._welcome(password, is_serving=not no_serve)
        if listener:
            server.run(listener, processes=2, with_worker=True)

    def _welcome(self, password: str, *, is_serving: bool) -> None:
        self.stdout.write(f"\nThe demo's data is in {installation.describe_database()}.\n\n")
        for user in User.objects.filter(username__in=demo.LOGINS).order_by("id"):
            self.stdout.write(f"  {user.username:<16}{user}")
        self.stdout.write(f"\nPassword: {password}")
        if is_serving:
            self.stdout.write(f"Open {settings.SITE_URL}/ (Ctrl+C stops the server)\n\n")


def _populate_in_a_child(password: str) -> None:
    """The server forks from this process, and the solver's and Pango's threads do not survive a fork."""
    connections.close_all()
    child = multiprocessing.get_context("fork").Process(target=_populate, args=[password])
    child.start()
    child.join()
    if child.exitcode:
        raise Refusal("The demo's data could not be made; the cause is above.")


def _populate(password: str) -> None:
    demo.populate(password)
    connections.close_all()
