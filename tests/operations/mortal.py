"""manage.py, but it stands still just after the SQL statement that the file `fuse` describes.

It renames that file to `reached`, and goes on when that is deleted, if it still lives.
"""

import re
import time
from pathlib import Path

from django.db.backends.signals import connection_created

from negotiation.site.cli import main

FUSE, REACHED = Path("fuse"), Path("reached")


def execute_then_wait(execute, sql, parameters, *rest):
    result = execute(sql, parameters, *rest)
    if FUSE.exists() and re.match(FUSE.read_text(), f"{sql} {parameters}"):
        FUSE.rename(REACHED)
        while REACHED.exists():
            time.sleep(0.05)
    return result


def wire(connection, **kwargs):
    connection.execute_wrappers[:] = [execute_then_wait]


connection_created.connect(wire)
main()
