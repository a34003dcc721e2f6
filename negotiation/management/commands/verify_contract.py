from argparse import ArgumentParser
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError
from django.utils import translation
from django.utils.translation import gettext as _

from negotiation import formatting
from negotiation.access.signing import later_amendments
from negotiation.documents.signing import codes
from negotiation.documents.signing.document import document_of
from negotiation.documents.signing.verification import NO_LONGER_PDFA, Verdict, read_limited, verify_file
from negotiation.errors import Invalid
from negotiation.management.operator import OperatorCommand
from negotiation.models import Language
from negotiation.models.signing.contracts import Contract
from negotiation.wording.signing import amended_since

NOT_AUTHENTIC, UNREADABLE = 1, 2


class Command(OperatorCommand):
    help = (
        "Say whether a PDF is a contract of this installation, unaltered. "
        "Exits with 0 if it is, 1 if it is not, and 2 if the file cannot be read as a PDF."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--language", choices=Language.values, default=Language.ENGLISH.value)

    def handle(self, *arguments: Any, file: Path, language: str, **options: Any) -> None:
        self.require_tables()
        with translation.override(language):
            verdict = _verify(file)
            if not verdict.contract:
                raise CommandError(f"{verdict.headline} {verdict.explanation}", returncode=NOT_AUTHENTIC)
            self.stdout.write("\n".join(_report(verdict, verdict.contract)))


def _verify(path: Path) -> Verdict:
    try:
        with path.open("rb") as file:
            data = read_limited(file)
    except OSError as error:
        raise CommandError(f"{path}: {error.strerror}", returncode=UNREADABLE) from error
    try:
        return verify_file(data)
    except Invalid as error:
        raise CommandError(f"{path}: {error.message}", returncode=UNREADABLE) from error


def _report(verdict: Verdict, contract: Contract) -> Iterator[str]:
    terms = contract.agreement.terms
    yield f"{verdict.headline} {verdict.explanation}\n"
    yield f"{_('Hospital')}: {terms['hospital']['name']} · {terms['year']}"
    if amended := amended_since(later_amendments(contract)):
        yield amended
    document = document_of(terms)
    yield f"{document.title()}: {document.summary()}"
    yield f"{_('Verification code (CSV)')}: {codes.grouped(contract.code)}"
    yield f"\n{_('Signatures')}:"
    for signature in contract.agreement.signatures.all():
        yield f"  {signature.name} ({signature.office}), {formatting.moment(signature.created_at)}"
    yield f"\n{_('Certificates in the file')}:"
    for each in verdict.judged_signatures:
        trust = _("Trusted here") if each["is_trusted"] else _("Not trusted here")
        if each["kind"] == "own_seal":
            trust = _("Issued by this installation")
        yield f"  {each['name']} ({each['issuer']}). {trust}. SHA-256 {each['fingerprint']}"
        if each["timestamped"]:
            yield f"    {_('Timestamp')}: {formatting.moment(each['signed_at'])}"
        if each["has_ignored_timestamp"]:
            yield "    " + _(
                "Its timestamp does not count: no trusted authority gave it, or its date is impossible."
            )
    if not all(each["keeps_pdfa"] for each in verdict.signatures):
        yield f"\n{NO_LONGER_PDFA}"
