"""The first release's source, taken from this repository's history, as a baseline to measure beside."""

import contextlib
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

COMMIT = "30678f1"
ROOT = Path(__file__).resolve().parents[1]


@contextlib.contextmanager
def first_release() -> Iterator[Path]:
    """A folder with its files. It runs on today's packages, so only our own code differs."""
    archive = subprocess.check_output(["git", "archive", COMMIT], cwd=ROOT)
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        yield Path(folder)
