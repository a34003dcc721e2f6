from typing import Any

from django.conf import settings
from django.core.management.base import CommandParser

from negotiation.management.operator import OperatorCommand, add_port_argument, number_between
from negotiation.operations import installation
from negotiation.site import server


class Command(OperatorCommand):
    help = (
        "Serve the pages and the API over plain HTTP, for a proxy to put HTTPS before, and run a worker for "
        "the queue. CONTRATO_URL is the address that people use. It stops on Ctrl+C or SIGTERM."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="where to listen (default: 127.0.0.1)")
        add_port_argument(parser)
        parser.add_argument(
            "--processes",
            type=number_between(1, 64),
            default=server.DEFAULT_PROCESSES,
            help=f"web processes, of {server.THREADS} threads each (default: %(default)s)",
        )
        parser.add_argument("--no-worker", action="store_true", help="leave the queue to `contrato worker`")

    def handle(self, *args: Any, host: str, port: int, processes: int, no_worker: bool, **_: Any) -> None:
        installation.refuse_other_kind(demo=False)
        installation.require_ready()
        server.default_address_to(port)
        self.check_before_serving()
        listener = server.listen(host, port)
        self.stdout.write(f"Serving {settings.SITE_URL} from {host}, port {port}.")
        server.run(listener, processes=processes, with_worker=not no_worker)
