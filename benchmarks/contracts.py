"""How long a contract takes to make and to check: `python -m benchmarks.contracts`.

The baseline is WeasyPrint alone, writing the same HTML as a plain PDF: no tags, no PDF/A, no seal.
"Verify" checks the sealed file; "Verify, signed", that file with one signature added outside.
"""

import os
import statistics
import time
from collections.abc import Callable
from importlib.metadata import version
from typing import Any

import django
from django.core.management import call_command

SCENARIOS = ("district", "temple-by-drg")
ROUNDS = 3


def seconds(job: Callable[..., Any], *arguments: Any) -> float:
    start = time.perf_counter()
    job(*arguments)
    return time.perf_counter() - start


def plain_pdf(html: str) -> None:
    from weasyprint import HTML
    from weasyprint.text.fonts import FontConfiguration

    from negotiation.documents.pdf import PackagedAssets

    HTML(string=html, url_fetcher=PackagedAssets()).write_pdf(
        font_config=FontConfiguration(), presentational_hints=True
    )


def measure(cast: Any, name: str, year: int) -> tuple[bytes, list[float]]:
    from negotiation.actions.signing.sealing import seal_contract
    from negotiation.documents.signing.document import Sealing, document_of
    from negotiation.documents.signing.verification import verify_file
    from tests.cast import example
    from tests.documents import pki
    from tests.documents.sealed import pdf_of

    def check(data: bytes) -> None:
        if not verify_file(data).is_authentic:
            raise SystemExit(f"The contract of {name} did not verify.")

    agreement = cast.signed(cast.offer(scenario=example(name), negotiation=cast.open(cast.hospital, year)))
    contract = agreement.contract
    html = document_of(agreement.terms, agreement.signatures.all(), Sealing(contract.code, True)).whole()
    making = [seconds(plain_pdf, html), seconds(seal_contract, contract.id)]
    pdf = pdf_of(contract)
    return pdf, [*making, seconds(check, pdf), seconds(check, pki.Identity("Gerencia").sign(pdf))]


def main() -> None:
    # The tests' settings use a temporary folder. DATABASE_URL might name a real installation's database.
    os.environ.pop("DATABASE_URL", None)
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    call_command("migrate", verbosity=0)

    from benchmarks.solve import machine
    from negotiation.documents.signing.certificates import seal_identity
    from negotiation.documents.signing.reader import Reader
    from tests.cast import Cast

    cast, years = Cast(), iter(range(2030, 2090))
    seal_identity()
    print(
        "| Scenario | Pages | Size | WeasyPrint alone | Made and sealed | Ratio | Verify | Verify, signed |"
    )
    print("|---|--:|--:|--:|--:|--:|--:|--:|")
    for name in SCENARIOS:
        pdfs, times = zip(*(measure(cast, name, next(years)) for _ in range(ROUNDS)), strict=True)
        plain, sealed, stored, signed = map(statistics.median, zip(*times, strict=True))
        print(
            f"| `{name}` | {Reader(pdfs[0]).root['/Pages']['/Count']} | {len(pdfs[0]) / 1000:.0f} kB "
            f"| {plain:.1f} s | {sealed:.1f} s | {sealed / plain:.2f} "
            f"| {stored * 1000:.0f} ms | {signed:.1f} s |"
        )
    print(
        f"\nMedians of {ROUNDS}. {machine()}, "
        f"WeasyPrint {version('weasyprint')}, pyHanko {version('pyhanko')}."
    )


if __name__ == "__main__":
    main()
