"""Sealing and verifying a contract, beside the first release: `python -m benchmarks.contracts`.

Each release agrees and signs the contracts in a database of its own. A fresh process, with the settings
of a real installation, then seals one, and verifies the file with a signature added outside.
Times are processor times. They and the peak include any process that it starts. Linux only.
"""

import json
import os
import resource
import secrets
import subprocess
import sys
import tempfile
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

LONG = "5,000 lines"
MOST_TIME, MOST_KEPT = 0.5, 0.1
MOST_MEGABYTES = 700


class Figures(NamedTuple):
    sealing: float
    peak: float
    kept: float
    verifying: float
    pages: int
    kilobytes: float


def sign_contracts(folder: str) -> None:
    """This and `seal_and_verify` run in either release's `manage.py shell`."""
    from django.conf import settings
    from django.core.management import call_command

    from tests.cast import Cast

    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
    call_command("migrate", verbosity=0)
    cast, contracts = Cast(), {}
    for year, (name, scenario) in enumerate(json.loads(Path(folder, "scenarios").read_text()).items(), 2030):
        offer = cast.offer(scenario=scenario, negotiation=cast.open(cast.hospital, year))
        contracts[name] = str(cast.signed(offer).contract.pk)
    print(json.dumps(contracts))


def seal_and_verify(contract: str) -> None:
    from django.core.management import call_command

    is_first = Path("negotiation/contracts/seal.py").exists()
    documents = "negotiation.contracts" if is_first else "negotiation.documents.signing"
    sealing = import_module(f"negotiation.actions{'' if is_first else '.signing'}.sealing")
    pki = import_module(f"tests.{'contracts' if is_first else 'documents'}.pki")
    # A worker starts with the checks, which load the whole application.
    call_command("check")
    sealing.seal_identity()

    while_waiting = []
    sys.addaudithook(
        lambda event, _: event == "subprocess.Popen" and while_waiting.append(megabytes("VmRSS"))
    )
    before, start = megabytes("VmRSS"), processor_time()
    sealing.seal_contract(contract)
    seconds, kept = processor_time() - start, megabytes("VmRSS") - before
    child = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * 1024 / 1e6
    peak = max([megabytes("VmHWM"), *(own + child for own in while_waiting)])

    pdf = bytes(sealing.ContractVersion.objects.get(contract=contract).pdf)
    signed = pki.Identity("Gerencia").sign(pdf)
    start = processor_time()
    verdict = import_module(f"{documents}.verification").verify_file(signed)
    verifying = processor_time() - start
    if not verdict.is_authentic:
        sys.exit(verdict.explanation)
    pages = len(sealing.ContractVersion.objects.get(contract=contract).printed_areas)
    print(json.dumps(Figures(seconds, peak, kept, verifying, pages, len(pdf) / 1000)))


def processor_time() -> float:
    """With that of the children that have ended."""
    return sum(os.times()[:4])


def megabytes(name: str) -> float:
    status = dict(line.split(":", 1) for line in Path("/proc/self/status").read_text().splitlines())
    return int(status[name].split()[0]) * 1024 / 1e6


def measure(release: Path, scenarios: dict[str, dict]) -> dict[str, Figures]:
    with tempfile.TemporaryDirectory() as folder:
        # No setting of a real installation may reach these processes.
        inherited = {k: v for k, v in os.environ.items() if not k.startswith(("CONTRATO_", "DATABASE_URL"))}
        environment = inherited | {"CONTRATO_DATA_DIR": folder, "PYTHONPATH": str(release)}
        environment["CONTRATO_SECRET_KEY"] = secrets.token_urlsafe(50)

        def run(function: str, argument: str) -> str:
            code = f"import runpy; runpy.run_path({__file__!r})[{function!r}]({argument!r})"
            command = [sys.executable, "manage.py", "shell", "--no-imports", "-c", code]
            return subprocess.check_output(command, cwd=release, env=environment, text=True).splitlines()[-1]

        Path(folder, "scenarios").write_text(json.dumps(scenarios))
        contracts = json.loads(run("sign_contracts", folder))
        return {name: Figures(*json.loads(run("seal_and_verify", pk))) for name, pk in contracts.items()}


def scenarios_to_seal() -> dict[str, dict]:
    import django

    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    from benchmarks.load import long_scenario
    from tests.cast import example

    return {"`district`": example(), LONG: long_scenario()}


def main() -> None:
    from benchmarks.first_release import ROOT, first_release
    from benchmarks.solve import machine

    scenarios = scenarios_to_seal()
    with first_release() as folder:
        releases = {"First": measure(folder, scenarios), "This": measure(ROOT, scenarios)}
    print("| Contract | Release | Pages | Size | Sealed in | Peak memory | Kept afterwards | Verified in |")
    print("|---|---|--:|--:|--:|--:|--:|--:|")
    for name in scenarios:
        for release, figures in releases.items():
            row = figures[name]
            print(
                f"| {name} | {release} | {row.pages} | {row.kilobytes:.0f} kB | {row.sealing:.1f} s "
                f"| {row.peak:.0f} MB | {row.kept:.0f} MB | {row.verifying:.1f} s |"
            )
    then, now = (figures[LONG] for figures in releases.values())
    targets = [
        ("time, as a share of the first release's", now.sealing / then.sealing, MOST_TIME),
        ("peak memory in MB", now.peak, MOST_MEGABYTES),
        ("memory kept, as a share of the first release's", now.kept / then.kept, MOST_KEPT),
    ]
    print()
    for what, figure, most in targets:
        print(f"{LONG}, {what}: {figure:.3g}, at most {most}: {'met' if figure <= most else 'MISSED'}")
    print(f"\n{machine()}, WeasyPrint {version('weasyprint')}, pyHanko {version('pyhanko')}.")
    sys.exit(any(figure > most for _, figure, most in targets))


if __name__ == "__main__":
    main()
