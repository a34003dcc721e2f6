"""A backup made by version 1.0. Every later version must open it whole, so it is never made again."""

import hashlib
import json
from pathlib import Path

import pytest
from django.apps import apps
from django_otp.oath import totp

from negotiation import encryption
from negotiation.actions.accounts import second_factor, tokens
from negotiation.actions.follow_up.returns import send_return
from negotiation.documents.signing.terms import terms_hash
from negotiation.follow_up.agreed import Agreed
from negotiation.models import Agreement, Negotiation, Proposal, User
from negotiation.models.signing.contracts import ContractVersion, OwnCertificate
from negotiation.operations import installation
from negotiation.operations.backups.restore import restore_backup
from tests.returns import twelfth

pytestmark = pytest.mark.both_databases

BACKUP = Path(__file__).parents[1] / "released" / "1.0" / "backup.zip"
FACTS = json.loads(BACKUP.with_suffix(".json").read_text(encoding="utf-8"))


def test_it_restores_whole_and_everything_in_it_works(transactional_db, settings, client):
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
