"""manage.py, but killed outright just after the SQL statement that the file `fuse` describes."""

import os
import re
import signal
from pathlib import Path

from django.db.backends.signals import connection_created

from negotiation.site.cli import main


def execute_then_die(execute, sql, *rest):
    result = execute(sql, *rest)
    fuse = Path("fuse")
    if fuse.exists() and re.match(fuse.read_text(), sql):
        fuse.unlink()
        os.killpg(0, signal.SIGKILL)
    return result


def wire(connection, **kwargs):
    connection.execute_wrappers[:] = [execute_then_die]


connection_created.connect(wire)
main()
