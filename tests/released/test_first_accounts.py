"""What version 1.0 knew of people comes under today's rules."""

import pytest
from django.urls import reverse
from django_otp.oath import totp
from django_otp.plugins.otp_totp.models import TOTPDevice

from negotiation.actions.accounts import second_factor
from negotiation.models import Agreement, Hospital, Membership, User
from negotiation.operations import installation, schema
from negotiation.operations.backups.restore import restore_backup
from tests.released.releases import FIRST, read

pytestmark = pytest.mark.both_databases

FACTS = read(FIRST / "backup.json")


def test_members_stay_twins_migrate_and_keys_are_encrypted(transactional_db, settings, client, monkeypatch):
    settings.SECRET_KEY, upgrade = FACTS["secret_key"], schema.upgrade

    def upgrade_with_twins():
        Hospital.objects.update(name="Gemelo")
        upgrade()

    with monkeypatch.context() as patch:
        patch.setattr(schema, "upgrade", upgrade_with_twins)
        restore_backup(FIRST / "backup.zip")
    installation.prepare(demo=False)

    assert [hospital.name for hospital in Hospital.objects.all()] == ["Gemelo", "Gemelo"]
    people = {user.username: str(user) for user in User.objects.all()}
    assert {
        seat.user.username: [by["name"] for by in seat.admission["by"]] for seat in Membership.objects.all()
    } == {
        "administracion": [],
        "gerencia": [people["administracion"]],
        "direccion": [people["gerencia"]],
        "gerencia2": [people["administracion"]],
        "direccion2": [people["gerencia2"]],
    }
    key = FACTS["totp_key_of_direccion2"]
    assert key not in TOTPDevice.objects.get().key
    code = f"{totp(bytes.fromhex(key), drift=1):06d}"
    second_factor.check_code(user=User.objects.get(username="direccion2"), code=code)
    client.force_login(User.objects.get(username="gerencia"))
    assert (
        people["direccion"]
        in client.get(reverse("sign", args=[Agreement.objects.get().pk]), follow=True).text
    )
