import io
import signal
import socket
import sys

import pytest
from django.core.management import call_command, get_commands
from django.db.migrations.recorder import MigrationRecorder

from negotiation.models import Administration, User
from negotiation.models.operations import Heartbeat, Installation
from negotiation.operations import installation
from negotiation.operations.refusal import Refusal
from negotiation.site import cli
from tests.cast import EXAMPLES, PASSWORD
from tests.installed import PATIENCE, Visitor, wait_until


@pytest.mark.both_databases
def test_from_nothing_to_a_running_site(new_site):
    site = new_site()
    assert "contrato setup" in site.refusal("serve")
    assert "nothing to save" in site.refusal("backup", "copy.zip")
    assert list(site.folder.iterdir()) == []

    site.do("setup", "--username", "ana", CONTRATO_ADMIN_PASSWORD=PASSWORD)
    key = (site.data_dir / "secret_key").read_text()
    assert {path.stat().st_mode & 0o077 for path in [site.data_dir, *site.data_dir.iterdir()]} == {0}
    assert "none was added" in site.do("setup", "--username", "eva", CONTRATO_ADMIN_PASSWORD="another one!")
    assert (site.data_dir / "secret_key").read_text() == key

    server = site.serve()
    wait_until(lambda: site.health() == {"database": "ok", "queue": "ok"}, "its own worker runs")
    assert Visitor(site.url).log_in("ana", PASSWORD).get("/").status_code == 200
    assert "real installation" in site.refusal("demo", "--no-serve")
    server.terminate()
    assert server.wait(PATIENCE) == 0
    assert PASSWORD not in site.log()
    assert key.strip() not in site.log()
    assert "ERROR" not in site.log()


def test_solving_needs_no_set_up_and_leaves_no_file(new_site):
    site = new_site(sqlite=True)
    assert '"solved"' in site.do("solve", EXAMPLES / "district.json", "--json")
    assert list(site.folder.iterdir()) == []


def test_a_wrong_setting_or_an_absent_database_stops_the_start_with_one_sentence(new_site):
    site = new_site(sqlite=True)
    assert site.refusal("serve", CONTRATO_IDLE_MINUTES="soon").startswith("CONTRATO_IDLE_MINUTES must be")
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        url = f"postgres://ana:hunter2@127.0.0.1:{closed.getsockname()[1]}/contrato"
        complaint = site.refusal("serve", DATABASE_URL=url)
    assert complaint.startswith("Cannot use the PostgreSQL database contrato")
    assert "hunter2" not in complaint


def test_djangos_deployment_checks_are_clean(new_site, settings):
    site = new_site(sqlite=True, CONTRATO_URL="https://example.org", CONTRATO_SECRET_KEY=settings.SECRET_KEY)
    assert "no issues (0 silenced)" in site.do("check", "--deploy", "--fail-level", "WARNING")


def test_the_overview_lists_exactly_our_commands():
    listed = {line.split()[0] for line in cli.OVERVIEW.splitlines() if line.startswith("  ")}
    assert listed == {name for name, app in get_commands().items() if app in ("negotiation", "optimizer")}


def test_a_port_in_use_is_said_plainly(site):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "already in use" in site.refusal("serve", "--port", taken.getsockname()[1])


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGHUP])
def test_a_server_that_is_killed_or_loses_its_terminal_leaves_nothing_running(site, ending):
    if signal.getsignal(ending) == signal.SIG_IGN:
        pytest.skip("Under nohup the server ignores this signal too.")
    server = site.serve("--processes", 1)
    wait_until(Heartbeat.objects.exists, "the worker starts")
    server.send_signal(ending)
    wait_until(lambda: not Heartbeat.objects.exists() and not site.health(), "all have left")


@pytest.fixture
def folder(db, settings, tmp_path):
    settings.DATA_DIR, settings.SECRET_KEY_FILE = tmp_path, tmp_path / "secret_key"
    return tmp_path


def test_another_secret_key_is_refused_unless_the_first_is_declared_lost(folder, settings):
    installation.prepare(demo=False)
    settings.SECRET_KEY = "another"
    for step in (installation.require_ready, lambda: installation.prepare(demo=False)):
        with pytest.raises(Refusal, match="needs the secret key"):
            step()
    installation.prepare(demo=False, replace_lost_key=True)
    installation.require_ready()


@pytest.mark.both_databases
def test_an_older_database_asks_for_setup_and_a_newer_one_is_left_alone(folder):
    installation.prepare(demo=False)
    MigrationRecorder.Migration.objects.filter(app="sessions").delete()
    with pytest.raises(Refusal, match="to upgrade"):
        installation.require_ready()
    MigrationRecorder.Migration.objects.create(app="negotiation", name="9999_future")
    for step in (installation.require_ready, lambda: installation.prepare(demo=False)):
        with pytest.raises(Refusal, match="newer version"):
            step()


@pytest.mark.parametrize("sign", ["key", "user"])
def test_the_demo_refuses_any_sign_of_a_real_installation(folder, sign):
    (folder / "secret_key").touch() if sign == "key" else User.objects.create(username="ana")
    with pytest.raises(Refusal, match="real installation"):
        installation.prepare(demo=True)
    assert not Installation.objects.exists()
    assert not (folder / "demo_password").exists()


@pytest.mark.parametrize("command", ["setup", "serve"])
def test_the_demos_data_never_becomes_a_real_installation(folder, command):
    installation.prepare(demo=True)
    with pytest.raises(Refusal, match="demo's data"):
        call_command(command)


def test_setup_upgrades_a_demo_that_stays_a_demo(folder):
    installation.prepare(demo=True)
    User.objects.create(username="gerencia")
    call_command("setup")
    assert Installation.objects.get().is_demo
    with pytest.raises(Refusal, match="demo's data"):
        call_command("setup", username="ana")


def test_on_a_terminal_setup_asks_again_after_a_slip(folder, monkeypatch, capsys):
    terminal = io.StringIO("ana\nAna\n\n" * 2)
    terminal.isatty = lambda: True
    passwords = iter(["short", "short", PASSWORD, "a slip", PASSWORD, PASSWORD])
    monkeypatch.setattr(sys, "stdin", terminal)
    monkeypatch.setattr("getpass.getpass", lambda prompt: next(passwords))
    call_command("setup")
    complaints = capsys.readouterr().err
    assert "too short" in complaints and "differ" in complaints
    assert User.objects.get().check_password(PASSWORD)


@pytest.mark.parametrize(
    ("flags", "typed", "name"),
    [
        ([], "ana\nAna\n\nHealth Administration\nSalud\n", "Salud"),
        ([], "ana\nAna\n\n\nUnasked\n", ""),
        (["--username", "ana"], "Ana\n\nUnasked\n", ""),
        (["--administration", "Salud"], "ana\nAna\n\nUnasked\n", "Salud"),
    ],
)
def test_setup_asks_a_person_but_no_script_for_the_administrations_name(
    folder, monkeypatch, flags, typed, name
):
    terminal = io.StringIO(typed)
    terminal.isatty = lambda: True
    monkeypatch.setattr(sys, "stdin", terminal)
    monkeypatch.setattr("getpass.getpass", lambda prompt: PASSWORD)
    for _run in range(2):
        call_command("setup", *flags)
        assert Administration.current().name == name


def test_with_no_terminal_setup_needs_a_good_password_from_the_environment(folder, monkeypatch):
    with pytest.raises(Refusal, match="CONTRATO_ADMIN_PASSWORD"):
        call_command("setup", "--username", "ana")
    monkeypatch.setenv("CONTRATO_ADMIN_PASSWORD", "short")
    with pytest.raises(Refusal, match="too short"):
        call_command("setup", "--username", "ana")
    assert not User.objects.exists()
