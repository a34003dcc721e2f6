"""The product as an operator runs it: real processes, reached over HTTP on this machine."""

import contextlib
import os
import signal
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import requests

ROOT = Path(__file__).parents[1]
PATIENCE = 300


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_until(condition, what):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, f"Waited in vain until {what}."
        time.sleep(0.1)
    return result


class Site:
    """One machine's view of an installation: a folder and an environment, with nothing inherited."""

    def __init__(self, folder, program=ROOT / "manage.py", **variables):
        folder.mkdir(parents=True, exist_ok=True)
        self.folder, self.program = folder, program
        self.data_dir, self.log_file = folder / "data", folder / "log"
        ours = ("CONTRATO_", "DATABASE_URL", "DJANGO_")
        inherited = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
        self.environment = inherited | {"CONTRATO_DATA_DIR": str(self.data_dir)} | variables
        self.processes = []

    def command(self, *arguments):
        return [sys.executable, str(self.program), *map(str, arguments)]

    def run(self, *arguments, **variables):
        return subprocess.run(
            self.command(*arguments),
            env=self.environment | variables,
            cwd=self.folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=PATIENCE,
        )

    def do(self, *arguments, **variables):
        done = self.run(*arguments, **variables)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def refusal(self, *arguments, **variables):
        """The one line with which the command fails."""
        done = self.run(*arguments, **variables)
        assert (done.returncode, done.stderr.count("\n")) == (1, 1), done.stderr
        return done.stderr

    def start(self, *arguments):
        with self.log_file.open("a") as log:
            process = subprocess.Popen(
                self.command(*arguments),
                env=self.environment,
                cwd=self.folder,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        self.processes.append(process)
        return process

    def serve(self, *arguments, command="serve"):
        if not hasattr(self, "port"):
            self.port = free_port()
            self.url = f"http://127.0.0.1:{self.port}"
        process = self.start(command, "--port", self.port, *arguments)
        wait_until(lambda: process.poll() is not None or self.health(), "the server answers")
        assert process.poll() is None, self.log()
        return process

    def health(self):
        with contextlib.suppress(requests.ConnectionError):
            return Visitor(self.url).get("/health").json()

    def log(self):
        return self.log_file.read_text()

    def kill(self):
        """All at once, as a power cut would."""
        while self.processes:
            process = self.processes.pop()
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()


class Cluster:
    """A throwaway PostgreSQL server."""

    def __enter__(self):
        # Not under TMPDIR, which the postgres user may be unable to enter.
        self.folder = tempfile.TemporaryDirectory(dir="/tmp")
        self.pid_file = Path(self.folder.name, "data/postmaster.pid")
        self.url = self._control("start")
        return self

    def __exit__(self, *error):
        with self.folder:
            self.stop()

    def stop(self):
        if self.pid_file.exists():
            self._control("stop")

    def crash(self):
        self._control("crash")

    @contextlib.contextmanager
    def frozen(self):
        try:
            self._signal(signal.SIGSTOP)
            yield
        finally:
            self._signal(signal.SIGCONT)

    def _signal(self, number):
        parent = self.pid_file.read_text().split()[0]
        os.kill(int(parent), number)
        for child in subprocess.check_output(["pgrep", "-P", parent]).split():
            with contextlib.suppress(ProcessLookupError):
                os.kill(int(child), number)

    def _control(self, action):
        command = [ROOT / "scripts/postgresql", action, self.folder.name]
        return subprocess.check_output(command, text=True).strip()


class Visitor(requests.Session):
    """A browser's session, which reaches the API too."""

    def __init__(self, url):
        super().__init__()
        self.url, self.trust_env = url, False

    def request(self, method, url, **options):
        self.headers["X-CSRFToken"] = self.cookies.get("csrftoken")
        return super().request(method, self.url + url, **{"timeout": PATIENCE} | options)

    def log_in(self, username, password):
        self.get("/accounts/login/")
        form = {"username": username, "password": password}
        response = self.post("/accounts/login/", form, allow_redirects=False)
        assert response.status_code == 302, f"{username} could not log in."
        return self

    def first_contract(self, among=1):
        contract, *others = self.get("/api/v1/contracts/").json()["results"]
        assert len(others) == among - 1
        return self.get(f"/api/v1/contracts/{contract['id']}/pdf/").content
