import hashlib
from decimal import Decimal

from django.core.files.uploadedfile import SimpleUploadedFile

from negotiation.actions.negotiating import locks
from negotiation.actions.signing.sealing import seal_contract
from tests.cast import PASSWORD


def test_an_offer_is_withdrawn_or_rejected_by_the_right_side(cast, api):
    first = cast.offer()
    api(cast.management).post(f"offers/{first.pk}/reject/", expect=403)
    api(cast.management).post(f"offers/{first.pk}/withdraw/")
    second = cast.put_on_table(first.proposal)

    assert api(cast.administration).faults("post", f"offers/{second.pk}/reject/") == [("reason", "required")]
    api(cast.administration).post(f"offers/{second.pk}/reject/", {"reason": "Too dear"})

    assert api(cast.observer).column("offers/", "state") == ["rejected", "withdrawn"]
    assert api(cast.observer).column("offers/?state=rejected", "reason") == ["Too dear"]


def test_a_missed_lock_must_be_waived(cast, api):
    locks.set_lock(
        actor=cast.administration, negotiation=cast.negotiation, goal="budget", level=Decimal(1000)
    )
    administration, path = api(cast.administration), f"offers/{cast.offer().pk}/"

    assert administration.post(f"{path}accept/", expect=409)["code"] == "lock_missed"
    waived = administration.post(f"{path}waive/", {"priority": 1, "reason": "Out of reach"})

    assert [waiver["lock"] for waiver in waived["waivers"]] == waived["missed_locks"] != []
    assert administration.post(f"{path}accept/")["state"] == "agreed"


def test_half_an_acceptance_stays_within_the_hospital(cast, api):
    path = f"offers/{cast.offer(cast.administration).pk}/"
    before = api(cast.administration).get(path)

    accepted = api(cast.direction).post(f"{path}accept/")

    assert [stand["role"] for stand in accepted["acceptances"]] == ["medical_direction"]
    assert api(cast.administration).get(path) == before


def test_signing_takes_the_password_and_the_agreed_hash_and_can_be_declined(cast, api):
    agreement, management = cast.agreement(), api(cast.management)
    path, proof = f"agreements/{agreement.pk}/", {"terms_hash": agreement.terms_hash, "password": PASSWORD}

    assert (
        hashlib.sha256(management.client.get(f"/api/v1/{path}terms/").content).hexdigest()
        == proof["terms_hash"]
    )
    assert management.faults("post", f"{path}sign/", proof | {"password": "no"}) == [("password", "wrong")]
    assert management.post(f"{path}sign/", proof | {"terms_hash": "0"}, expect=409)["code"] == "other_terms"
    assert [given["role"] for given in management.post(f"{path}sign/", proof)["signatures"]] == ["management"]

    assert api(cast.direction).post(f"{path}decline/", {"reason": "Second thoughts"})["voided_at"]
    assert management.column("agreements/?live=true", "id") == []
    assert management.get(f"negotiations/{cast.negotiation.pk}/")["agreement"] is None


def test_a_contract_downloads_once_it_is_sealed(cast, api):
    contract, observer = cast.signed().contract, api(cast.observer)
    path = f"contracts/{contract.pk}/"
    assert observer.get(f"{path}pdf/", expect=409)["code"] == "not_sealed"

    seal_contract(contract.pk)

    pdf = observer.client.get(f"/api/v1/{path}pdf/", headers={"Accept": "application/pdf"})
    [version] = observer.get(path)["versions"]
    assert version["sha256"] == hashlib.sha256(pdf.content).hexdigest()
    assert pdf["Content-Disposition"] == 'attachment; filename="contrato-programa-2027-com.pdf"'
    observer.get(f"{path}pdf/?version=2", expect=404)
    unsigned = {"file": SimpleUploadedFile("copy.pdf", b"%PDF-1.7")}
    assert api(cast.management).client.post(f"/api/v1/{path}versions/", unsigned).json()["code"] == "invalid"
