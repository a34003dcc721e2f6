"""After the last signature the installation makes the PDF, seals it and stores it, once."""

import hashlib
import logging
from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.models import F
from django.utils import timezone
from django_tasks import task

from negotiation import access, retries
from negotiation.actions.signing.outcomes import record_about
from negotiation.documents.pdf import render
from negotiation.documents.signing import codes
from negotiation.documents.signing.certificates import seal_identity
from negotiation.documents.signing.document import Document, Sealing, document_of
from negotiation.documents.signing.failures import SealingFailed
from negotiation.documents.signing.seal import seal
from negotiation.memory import give_back_memory
from negotiation.models.accounts.people import User
from negotiation.models.signing.agreements import Agreement
from negotiation.models.signing.contracts import Contract, ContractVersion

logger = logging.getLogger(__name__)


def start_contract(agreement: Agreement) -> Contract:
    """Called in the last signature's transaction, so that both are kept or neither is."""
    signed_at = max(signature.created_at for signature in agreement.signatures.all())
    defaults = {
        "code": codes.new_code(),
        "created_at": signed_at,
        "next_attempt_at": timezone.now() + retries.LEASE,
    }
    contract, is_new = Contract.objects.get_or_create(agreement=agreement, defaults=defaults)
    if is_new:
        seal_in_background.enqueue(str(contract.id))
    return contract


@task
def seal_in_background(contract_id: str) -> None:
    seal_contract(contract_id)


def seal_contract(contract_id: UUID | str) -> None:
    """Safe to run twice, even at once: only the first to finish stores its file. A failure is recorded."""
    unsealed = Contract.objects.filter(id=contract_id, sealed_at=None)
    now = timezone.now()
    unsealed.exclude(attempt_started_at=None).update(failure="interrupted")
    if not unsealed.update(
        attempts=F("attempts") + 1, attempt_started_at=now, next_attempt_at=now + retries.LEASE
    ):
        return
    contracts = Contract.objects.select_related("agreement__negotiation__hospital").defer("agreement__terms")
    contract = contracts.get(id=contract_id)
    try:
        original = _make_original(contract)
    except Exception as error:
        logger.exception("Contract %s could not be sealed", contract.id)
        _note_failure(contract, error.code if isinstance(error, SealingFailed) else "unexpected")
    else:
        _store(contract, original)
    give_back_memory()


def retry_due_seals() -> None:
    """The worker calls this periodically. There is no last attempt: the cause may be mended any day."""
    now = timezone.now()
    due = Contract.objects.filter(next_attempt_at__lte=now)
    for contract_id in list(due.values_list("id", flat=True)):
        with transaction.atomic():
            # Of several workers, only the one whose update finds the row still due queues it.
            if due.filter(id=contract_id).update(queued_at=now, next_attempt_at=now + retries.LEASE):
                seal_in_background.enqueue(str(contract_id))


@transaction.atomic
def retry_sealing(*, actor: User, contract: Contract) -> None:
    """Cut short the pause after a failure, once its cause is mended."""
    negotiation = contract.agreement.negotiation
    seat = access.require(actor, access.Permission.SIGN, negotiation.hospital_id)
    now = timezone.now()
    pausing = Contract.objects.filter(id=contract.id, sealed_at=None, queued_at=None).exclude(failure="")
    if pausing.update(queued_at=now, next_attempt_at=now + retries.LEASE):
        seal_in_background.enqueue(str(contract.id))
        _record(seat, "sealing_retried", contract)


def _make_original(contract: Contract) -> ContractVersion:
    identity = seal_identity()
    rendered = render(_document(contract.agreement, Sealing(contract.code, identity.is_own)))
    pdf, signature = seal(rendered.pdf, identity, code=contract.code)
    return ContractVersion(
        contract=contract,
        number=ContractVersion.ORIGINAL,
        pdf=pdf,
        size=len(pdf),
        sha256=hashlib.sha256(pdf).hexdigest(),
        signatures=[signature],
        printed_areas=rendered.printed_areas,
    )


def _document(agreement: Agreement, sealing: Sealing) -> Document:
    """The terms are read apart: on the row, their megabytes would be held until a full collection."""
    terms = Agreement.objects.values_list("terms", flat=True).get(pk=agreement.pk)
    return document_of(terms, agreement.signatures.all(), sealing)


@transaction.atomic
def _store(contract: Contract, original: ContractVersion) -> None:
    done = {
        "sealed_at": original.created_at,
        "queued_at": None,
        "attempt_started_at": None,
        "next_attempt_at": None,
        "failure": "",
    }
    if Contract.objects.filter(id=contract.id, sealed_at=None).update(**done):
        original.save(force_insert=True)
        _record(None, "contract_sealed", contract, sha256=original.sha256)


@transaction.atomic
def _note_failure(contract: Contract, code: str) -> None:
    failed = {
        "failure": code,
        "queued_at": None,
        "attempt_started_at": None,
        "next_attempt_at": timezone.now() + retries.pause(contract.attempts),
    }
    # The same failure, over and over, is news only once.
    if Contract.objects.filter(id=contract.id, sealed_at=None).update(**failed) and code != contract.failure:
        _record(None, "sealing_failed", contract, failure=code)


def _record(seat: access.Seat | None, kind: str, contract: Contract, **data: Any) -> None:
    record_about(contract.agreement, seat, kind, contract_id=str(contract.id), **data)
