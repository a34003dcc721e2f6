"""The product's settings, cut off from any installation on this machine."""

import atexit
import gc
import os
import secrets
import shutil
import sys
import tempfile

# Without bytecode, each run and each process that a test starts would compile the whole source again.
sys.dont_write_bytecode = False
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
# Idle BLAS threads spin, and take the core from the other tests.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# The tests leave many objects that stay, and full collections would walk over them all.
gc.set_threshold(50_000, 20, 20)

for name in [name for name in os.environ if name.startswith("CONTRATO_")]:
    del os.environ[name]
_folder = tempfile.mkdtemp(prefix="contrato-tests-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
os.environ["CONTRATO_DATA_DIR"] = _folder

from negotiation.site.settings import *  # noqa: E402, F403
from negotiation.site.settings import DATABASES  # noqa: E402

SECRET_KEY = secrets.token_urlsafe(50)
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Looks each static file up when asked, instead of listing them all for every test client.
WHITENOISE_AUTOREFRESH = True

_database = DATABASES["default"]
# The threads of a test's server must not keep connections to a database that is about to be dropped.
_database["CONN_MAX_AGE"] = 0
if "sqlite" in _database["ENGINE"]:
    # A file, since a database in memory does not lock as the real one does.
    _database["TEST"] = {"NAME": f"{_folder}/test.sqlite3"}
    _database["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
