"""These go round the actions on purpose: it is the database that must refuse."""

import pytest
from django.db import IntegrityError, connection, transaction
from django.utils import timezone

from negotiation.actions.messages import threads
from negotiation.actions.signing import sealing, signatures
from negotiation.models import Acceptance, Agreement, EarlierText, Event, Offer, Proposal, Signature, Waiver
from negotiation.models.signing.contracts import Contract, ContractVersion, OwnCertificate

pytestmark = pytest.mark.both_databases

SETTLED = [
    Proposal,
    Offer,
    Acceptance,
    Waiver,
    Agreement,
    Signature,
    Event,
    EarlierText,
    Contract,
    ContractVersion,
    OwnCertificate,
]


def refuses(write, *arguments, **values):
    with pytest.raises(IntegrityError, match="immutable"), transaction.atomic():
        write(*arguments, **values)


def test_no_settled_record_can_be_changed_or_deleted(cast):
    cast.lock(level=15_000_000)
    agreement = cast.signed(waiver_reason="Unreachable")
    sealing.seal_contract(agreement.contract.pk)
    thread = threads.start_thread(actor=cast.management, proposal=agreement.offer.proposal, text="First")
    threads.edit_comment(actor=cast.management, comment=thread.comments.get(), text="Second")
    with connection.cursor() as cursor:
        for model in SETTLED:
            table = model._meta.db_table
            refuses(model.objects.update, created_at=timezone.now())
            refuses(cursor.execute, f"DELETE FROM {table}")
            if connection.vendor == "sqlite":
                refuses(cursor.execute, f"INSERT OR REPLACE INTO {table} SELECT * FROM {table}")
            else:
                connection.check_constraints()
                refuses(cursor.execute, f"TRUNCATE {table} CASCADE")
    refuses(Agreement.objects.update, voided_at=timezone.now())
    refuses(Proposal.objects.update, state="draft", shared_at=None)


def test_agreed_terms_stay_before_and_after_they_are_voided(cast):
    agreement = cast.agreement()
    refuses(Agreement.objects.update, terms={})
    refuses(Agreement.objects.update, terms_hash="0" * 64, voided_at=timezone.now())
    signatures.decline(actor=cast.direction, agreement=agreement, reason="No")
    refuses(Agreement.objects.update, voided_at=None)
    refuses(Offer.objects.update, state="open")


def test_what_an_open_offer_says_cannot_change(cast):
    cast.offer()
    refuses(Offer.objects.update, message="Another")
    refuses(Offer.objects.update, particulars={"hospital": "Another"})


def test_one_offer_on_the_table_and_one_agreed_version_are_constraints(cast):
    first = cast.offer()
    second = {
        "negotiation": cast.negotiation,
        "proposal": first.proposal,
        "number": 2,
        "side": "hospital",
        "sender": cast.management,
    }
    with pytest.raises(IntegrityError), transaction.atomic():
        Offer.objects.create(**second)
    cast.agreement(first)
    other = Offer.objects.create(**second)
    with pytest.raises(IntegrityError), transaction.atomic():
        Agreement.objects.create(negotiation=cast.negotiation, offer=other, terms={}, terms_hash="")
