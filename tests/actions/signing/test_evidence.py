"""Each signature says who admitted its signer, and how they proved their identity."""

import pytest
from django.urls import reverse
from django.utils import timezone, translation

from negotiation import formatting
from negotiation.actions.accounts import account, consents
from negotiation.actions.signing.sealing import seal_contract
from negotiation.models import Role, Signature
from negotiation.wording.evidence import describe_evidence
from tests.actions.accounts.support import arrive
from tests.documents import reading
from tests.documents.sealed import pdf_of
from tests.guards.world import client_of


def test_it_is_on_the_page_in_the_api_and_in_the_pdf(cast):
    change = arrive(cast.management, cast.hospital, Role.MEDICAL_DIRECTION)
    consents.consent(actor=cast.direction, change=change)
    account.update_account(actor=change.user, name="Otra <b>", language="", wants_mail=True)
    agreement = cast.agreement()
    cast.sign(agreement, change.user)
    evidence = (
        f"Access given on {formatting.day(timezone.localdate())} by Direction (Medical direction), at the "
        "proposal of Management. Their account then had the name “Nueva”. Identity proved with a password."
    )
    client = client_of(cast, "auditor")
    assert evidence in client.get(reverse("sign", args=[agreement.pk])).text
    assert evidence in client.get(reverse("api:agreement-detail", args=[agreement.pk])).content.decode()

    cast.sign(agreement, cast.administration, cast.management)
    change.user.memberships.update(admission={})
    seal_contract(agreement.contract.pk)
    printed = " ".join(reading.poppler("pdftotext", pdf_of(agreement.contract), "-raw", after=["-"]).split())
    with translation.override("es"):
        assert describe_evidence(agreement.signatures.get(user=change.user)) in printed
    assert "por Direction (Dirección Médica), a propuesta de Management." in printed


@pytest.mark.parametrize(
    ("admission", "proof", "expected"),
    [
        ({}, ("", True), "There is no record of who gave them access. Identity proved with a password and a"),
        (
            {"by": []},
            ("https://id.example", False),
            "operator. Identity proved at the corporate directory https",
        ),
        (
            {"by": [{"name": "A", "role": ""}]},
            ("https://id.example", True),
            "by A. Identity proved at the corporate directory https://id.example, and with",
        ),
    ],
)
def test_each_way_in_has_its_words(admission, proof, expected):
    admission = admission and admission | {"at": "2026-03-01T10:00:00+00:00", "name": "N", "proposer": ""}
    evidence = {"admission": admission, "issuer": proof[0], "second_factor": proof[1]}
    assert expected in describe_evidence(Signature(name="N", evidence=evidence))


def test_a_signature_from_before_has_none():
    assert describe_evidence(Signature()) == ""
