"""A backup made by version 1.0. Every later version must open it whole, so it is never made again."""

import hashlib
import json
from decimal import Decimal
from pathlib import Path

import pytest
from django.apps import apps
from django_otp.oath import totp

from negotiation import access, encryption
from negotiation.actions.accounts import second_factor, tokens
from negotiation.actions.follow_up.returns import send_return
from negotiation.actions.signing.sealing import seal_contract
from negotiation.documents.signing.terms import terms_hash
from negotiation.documents.signing.verification import verify_file
from negotiation.follow_up.agreed import Agreed
from negotiation.models import Agreement, Hospital, Negotiation, Proposal, User
from negotiation.models.signing.contracts import ContractVersion, OwnCertificate
from negotiation.operations import installation
from negotiation.operations.backups.restore import restore_backup
from tests.amending import amend, travel_to
from tests.cast import Cast
from tests.returns import send_months, twelfth
from tests.settling import propose

pytestmark = pytest.mark.both_databases

BACKUP = Path(__file__).parents[1] / "released" / "1.0" / "backup.zip"
FACTS = json.loads(BACKUP.with_suffix(".json").read_text(encoding="utf-8"))


def test_it_restores_whole_and_everything_in_it_works(transactional_db, settings, client, monkeypatch):
    settings.SECRET_KEY = FACTS["secret_key"]
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.PBKDF2PasswordHasher"]
    manifest = restore_backup(BACKUP)
    installation.require_ready()
    for label, entry in manifest.tables.items():
        assert len(apps.get_model(label)._base_manager.all()) == entry.rows, label
    assert {str(row.pk): str(row.total) for row in Proposal.objects.all()} == FACTS["totals"]

    agreement, pdf = Agreement.objects.get(), ContractVersion.objects.get().pdf
    assert terms_hash(agreement.terms) == agreement.terms_hash
    assert hashlib.sha256(pdf).hexdigest() == FACTS["pdf_sha256"]
    assert encryption.decrypt(OwnCertificate.objects.get().encrypted_key)

    assert tokens.user_for_token(FACTS["token_of_gerencia"]).username == "gerencia"
    code = f"{totp(bytes.fromhex(FACTS['totp_key_of_direccion2']), drift=1):06d}"
    second_factor.check_code(user=User.objects.get(username="direccion2"), code=code)
    form = {"username": "gerencia", "password": FACTS["password"]}
    assert client.post("/accounts/login/", form).status_code == 302

    for proposal in Proposal.objects.exclude(author__username="direccion2"):
        client.force_login(proposal.author)
        assert client.get(f"/proposals/{proposal.pk}/", follow=True).status_code == 200
        assert client.get(f"/api/v1/proposals/{proposal.pk}/").status_code == 200
    client.force_login(User.objects.get(username="administracion"))
    for negotiation in Negotiation.objects.all():
        assert client.get(f"/negotiations/{negotiation.pk}/history/").status_code == 200

    year = agreement.negotiation
    lines = twelfth(Agreed(agreement.offer.proposal), 1)
    send_return(actor=User.objects.get(username="gerencia"), negotiation=year, month=1, lines=lines)
    followed = client.get(f"/api/v1/negotiations/{year.pk}/follow-up/").json()
    assert [line["done"] for line in followed["lines"]] == [line["cases"] for line in lines]
    assert followed["money"]["agreed"] == str(agreement.offer.proposal.total)
    assert client.get(f"/negotiations/{year.pk}/follow-up/").status_code == 200

    amend_and_settle(year, monkeypatch)
    original = ContractVersion.objects.get(contract=agreement.contract)
    assert bytes(original.pdf) == bytes(pdf)
    assert verify_file(bytes(pdf)).is_authentic
    assert "adenda 1" in client.get(f"/verify/?code={agreement.contract.code}").text


def amend_and_settle(year, monkeypatch):
    cast = Cast.__new__(Cast)
    cast.administration, cast.management, cast.direction = (
        User.objects.get(username=name) for name in ("administracion", "gerencia", "direccion")
    )
    cast.other_hospital = Hospital.objects.exclude(pk=year.hospital_id).get()
    monkeypatch.setattr("tests.cast.PASSWORD", FACTS["password"])
    contracted = access.contract_in_force(cast.management, year).total
    seal_contract(amend(cast, year, CATARATAS=200).contract.pk)
    travel_to(monkeypatch, year.year + 1, 2, 1)
    send_months(cast, year, range(1, 13))
    settlement = propose(cast, year)
    cast.sign(settlement, *cast.signers(year))
    assert Decimal(settlement.terms["result"]["agreed"]) == contracted + 200 * 1097
