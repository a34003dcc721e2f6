"""Each release's backup restores whole, the documents that it sealed verify, and its work goes on.

`backup.json` says what the backup holds. Restoring takes seconds, so one test does it for all the checks.
"""

import hashlib
from decimal import Decimal

import pytest
from django.apps import apps
from django.urls import reverse
from django_otp.oath import totp

from negotiation import access, encryption
from negotiation.actions.accounts import second_factor, tokens
from negotiation.actions.follow_up.returns import send_return
from negotiation.actions.signing.sealing import seal_contract
from negotiation.documents.signing.document import document_of
from negotiation.documents.signing.terms import terms_hash
from negotiation.documents.signing.verification import Outcome, verify_file
from negotiation.follow_up.agreed import Agreed
from negotiation.models import Agreement, Hospital, Negotiation, Proposal, User
from negotiation.models.signing.contracts import Contract, ContractVersion, OwnCertificate
from negotiation.operations import installation, queue
from negotiation.operations.backups.restore import restore_backup
from tests.amending import amend, travel_to
from tests.cast import Cast
from tests.documents import pki, reading
from tests.released.releases import differences, every, read
from tests.returns import send_months, twelfth
from tests.settling import propose


@every("*.pdf")
def test_poppler_finds_a_document_validly_signed_over_the_whole_of_it(file):
    report = reading.pdfsig(file.read_bytes())
    assert "Signature is Valid" in report
    assert "Total document signed" in report


@pytest.mark.both_databases
@every("backup.zip")
def test_it_restores_whole_and_everything_in_it_works(transactional_db, settings, client, monkeypatch, file):
    facts = read(file.with_suffix(".json"))
    settings.SECRET_KEY = facts["secret_key"]
    settings.PASSWORD_HASHERS = [
        *settings.PASSWORD_HASHERS,
        "django.contrib.auth.hashers.PBKDF2PasswordHasher",
    ]
    manifest = restore_backup(file)
    installation.require_ready()

    check_rows(manifest, facts)
    check_credentials(client, facts)
    check_pages(client, facts)
    settings.SECRET_KEY = "the secret key of another server, which never had the first one"
    assert hashlib.sha256(file.with_name("contract.pdf").read_bytes()).hexdigest() == facts["pdf_sha256"]
    for document in file.parent.glob("*.pdf"):
        check_document(client, document.stem, document.read_bytes())
    settings.SECRET_KEY = facts["secret_key"]
    monkeypatch.setattr("tests.cast.PASSWORD", facts["password"])
    finish_the_year(client, monkeypatch)


def person(username):
    return User.objects.get(username=username)


def check_rows(manifest, facts):
    for label, entry in manifest.tables.items():
        assert len(apps.get_model(label)._base_manager.all()) == entry.rows, label
    assert {str(row.pk): str(row.total) for row in Proposal.objects.all()} == facts["totals"]
    assert {terms_hash(each.terms) == each.terms_hash for each in Agreement.objects.all()} == {True}
    assert encryption.decrypt(OwnCertificate.objects.get().encrypted_key)


def check_credentials(client, facts):
    assert tokens.user_for_token(facts["token_of_gerencia"]).username == "gerencia"
    code = f"{totp(bytes.fromhex(facts['totp_key_of_direccion2']), drift=1):06d}"
    second_factor.check_code(user=person("direccion2"), code=code)
    form = {"username": "gerencia", "password": facts["password"]}
    assert client.post("/accounts/login/", form).status_code == 302


def check_pages(client, facts):
    for proposal in Proposal.objects.exclude(author__username="direccion2"):
        client.force_login(proposal.author)
        assert client.get(f"/proposals/{proposal.pk}/", follow=True).status_code == 200
        assert client.get(f"/api/v1/proposals/{proposal.pk}/").status_code == 200
    client.force_login(person("administracion"))
    for negotiation in Negotiation.objects.all():
        assert client.get(f"/negotiations/{negotiation.pk}/history/").status_code == 200
    # The figures that the release itself answered. The first one recorded none.
    for path, figures in facts.get("answers", {}).items():
        assert differences(figures, client.get(path).json()) == [], path


def check_document(client, kind, pdf):
    verdict = verify_file(pdf)
    assert (verdict.outcome, verdict.contract.agreement.kind) == (Outcome.STORED, kind)
    assert verify_file(pki.Identity("Archivo").sign(pdf)).outcome == Outcome.SIGNED_ELSEWHERE
    assert verify_file(pki.with_byte_changed(pdf, 2000)).outcome == Outcome.ALTERED
    assert verify_file(pki.updated(pdf, pki.paint_over_first_page)).outcome == Outcome.ALTERED
    assert client.post(reverse("verify"), {"code": verdict.contract.code, "download": "1"}).content == pdf
    terms = verdict.contract.agreement.terms
    amount = terms["balance_in_words" if kind == "settlement" else "total_in_words"]
    assert amount.lower() in document_of(terms).body().lower()


def finish_the_year(client, monkeypatch):
    """Every backup has one contract with no return yet. Its seal may still be in the queue."""
    while queue.run_next("a test"):
        pass
    contract = Contract.objects.get(agreement__negotiation__returns=None)
    year, agreed = contract.agreement.negotiation, contract.agreement.offer.proposal
    pdf = bytes(ContractVersion.objects.get(contract=contract).pdf)
    cast = Cast.__new__(Cast)
    cast.administration, cast.management, cast.direction = map(
        person, ("administracion", "gerencia", "direccion")
    )
    cast.other_hospital = Hospital.objects.exclude(pk=year.hospital_id).get()

    lines = twelfth(Agreed(agreed), 1)
    send_return(actor=cast.management, negotiation=year, month=1, lines=lines)
    client.force_login(cast.administration)
    followed = client.get(f"/api/v1/negotiations/{year.pk}/follow-up/").json()
    assert [line["done"] for line in followed["lines"]] == [line["cases"] for line in lines]
    assert followed["money"]["agreed"] == str(agreed.total)
    assert client.get(f"/negotiations/{year.pk}/follow-up/").status_code == 200

    contracted = access.contract_in_force(cast.management, year).total
    seal_contract(amend(cast, year, CATARATAS=200).contract.pk)
    travel_to(monkeypatch, year.year + 1, 2, 1)
    send_months(cast, year, range(1, 13))
    settlement = propose(cast, year)
    cast.sign(settlement, *cast.signers(year))
    assert Decimal(settlement.terms["result"]["agreed"]) == contracted + 200 * 1097

    assert bytes(ContractVersion.objects.get(contract=contract).pdf) == pdf
    assert verify_file(pdf).is_authentic
    assert "adenda 1" in client.get(f"/verify/?code={contract.code}").text
