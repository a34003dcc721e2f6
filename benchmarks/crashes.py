"""SIGKILL inside a year's last acts, on a throwaway PostgreSQL: `.venv/bin/python -m benchmarks.crashes`.

The process making the act stands still after its writes and before their commit. Then it is killed, or every
process of PostgreSQL is. It fails unless every table is as before, and the act can then be made, once.
"""

import argparse
import os
import secrets
import subprocess
import sys
import tempfile
from concurrent.futures import Future
from pathlib import Path

import django
from django.db import connection

from tests.installed import Cluster, Site

VICTIMS = {"product": "the server or the worker", "postgresql": "PostgreSQL"}


def run(victim: str, site: Site, cluster: Cluster) -> None:
    site.do("setup")
    os.environ.clear()
    os.environ.update(site.environment, DJANGO_SETTINGS_MODULE="negotiation.site.settings")
    django.setup()
    from tests.cast import Cast
    from tests.operations.kills import Killer, end_a_year

    class DatabaseKiller(Killer):
        """The server and the worker live on, and must recover by themselves."""

        def kill(self, process: subprocess.Popen) -> None:
            connection.close()
            cluster.crash()

        def recover(self, answer: Future) -> None:
            assert answer.result().status_code == 503

        def resume_work(self) -> None:
            pass

    for act in end_a_year(Cast(), (DatabaseKiller if victim == "postgresql" else Killer)(site)):
        print(f"{act}: killing {VICTIMS[victim]} lost nothing and left nothing half done.", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("victim", nargs="?", choices=VICTIMS, help="kill only this")
    if not (victim := parser.parse_args().victim):
        # A process each, since Django's database is fixed at its start.
        runs = [subprocess.call([sys.executable, "-m", "benchmarks.crashes", each]) for each in VICTIMS]
        sys.exit(any(runs))
    with Cluster() as cluster, tempfile.TemporaryDirectory() as folder:
        site = Site(Path(folder), DATABASE_URL=cluster.url, CONTRATO_SECRET_KEY=secrets.token_urlsafe(50))
        try:
            run(victim, site, cluster)
        finally:
            site.kill()


if __name__ == "__main__":
    main()
