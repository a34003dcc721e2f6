import io
import re

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image

from negotiation.actions.negotiating import suggestions
from negotiation.actions.negotiating.negotiations import set_clauses
from negotiation.models import Administration, Agreement, Offer
from tests.returns import send_months


def upload():
    stored = io.BytesIO()
    Image.new("RGB", (30, 10), "teal").save(stored, "PNG")
    return SimpleUploadedFile("logo.png", stored.getvalue())


def test_the_administration_must_name_itself_but_cannot_hold_up_the_hospital(cast, acting):
    Administration.objects.all().delete()
    administration, management = acting(cast.administration), acting(cast.management)
    offer = cast.offer(cast.administration)
    page = management.post("offer_accept", offer)
    assert "bears a stand-in" in page.text
    assert reverse("administration_name") not in page.text
    assert "You have accepted" in management.insist("offer_accept", offer).text

    offer = cast.offer()
    page = administration.insist("offer_accept", offer)
    assert "name first" in page.text
    assert not Agreement.objects.exists()
    (link,) = re.findall(r'href="([^"]+)">Mend it', page.text)
    mended = administration.client.post(link, {"name": "Salud"})
    assert mended.url == reverse("offer_accept", args=[offer.pk])
    administration.post("offer_accept", offer)
    agreement = Agreement.objects.get()
    assert agreement.terms["administration"] == "Salud"
    assert "Name of the Administration has been added: “Salud”" in management.get("sign", agreement).text


def test_a_provisional_title_is_asked_about_and_missing_particulars_are_not(cast, acting):
    administration, draft = acting(cast.administration), cast.draft(cast.administration)
    sharing = {"version": draft.version, "title": "Nueva propuesta"}
    assert "looks provisional" in administration.post("proposal_share", draft, **sharing).text
    administration.insist("proposal_share", draft, **sharing)
    assert "looks provisional" in administration.post("proposal_offer", draft).text
    assert not Offer.objects.exists()
    administration.post("proposal_offer", cast.shared(cast.administration))
    assert Offer.objects.get().proposal.title == "Plan"


def test_the_forms_save_refuse_and_undo(cast, acting):
    administration, management = acting(cast.administration), acting(cast.management)
    administration.post("administration_name", name="Salud", logo=upload())
    administration.post("administration_name", name="Salud")
    assert Administration.current().logo in administration.get("administration_name").text
    assert Administration.current().logo
    page = administration.post("administration_name", query="?next=//example.org", name="S", remove_logo="on")
    assert (Administration.current().logo, page.redirect_chain) == ("", [(reverse("hospitals"), 302)])

    page = management.post("hospital_particulars", cast.hospital, address="Calle Real", tax_number="1")
    assert (list(page.context["form"].errors), "Calle Real" in page.text) == (["tax_number"], True)
    assert (
        "12345678Z" in management.post("hospital_particulars", cast.hospital, tax_number="12.345.678-z").text
    )
    assert "CP/7" in administration.post("file_number", cast.negotiation, file_number="CP/7").text


def test_the_api_sets_them_and_only_warns(cast, acting):
    Administration.objects.all().delete()
    administration, management = acting(cast.administration).client, acting(cast.management).client

    def send(method, path, **body):
        return method(f"/api/v1/{path}/", body, content_type="application/json").json()

    offer, year = cast.offer(title="New proposal"), f"negotiations/{cast.negotiation.pk}"
    assert send(administration.put, f"{year}/file-number", file_number="7")["file_number"] == "7"
    assert send(management.put, f"hospitals/{cast.hospital.pk}/particulars", address="A")["address"] == "A"
    agreed = send(administration.post, f"offers/{offer.pk}/accept")
    paths = ["administration", "hospital_address", "file_number"]
    assert [each["path"] for each in agreed["warnings"]] == [*paths, "title"]
    assert [
        each["path"] for each in send(management.get, f"agreements/{agreed['agreement']}")["warnings"]
    ] == paths

    assert send(administration.put, "administration", name="Salud")["is_named"]
    assert administration.post("/api/v1/administration/logo/", {"logo": upload()}).json()["logo"]
    assert administration.delete("/api/v1/administration/logo/").status_code == 204
    assert send(management.get, "administration")["logo"] == ""


def test_no_reader_of_clauses_meets_a_raw_placeholder(cast, acting):
    first = cast.shared()
    clause = {"title": "De {hospital}", "text": "Para { Hospital }: {importe}."}
    set_clauses(actor=cast.administration, negotiation=cast.negotiation, clauses=[clause], language="es")
    second = cast.shared()
    suggestion = suggestions.suggest(
        actor=cast.management,
        negotiation=cast.negotiation,
        subject="clause",
        clause=1,
        changes=clause | {"text": "Para Hospital Comarcal: {importe}."},
        reason="Mejor",
    )
    reader = acting(cast.direction)
    pages = [
        reader.get("clauses", cast.negotiation),
        reader.get("proposal_clauses", second),
        reader.get("compare", cast.negotiation, p=[first.pk, second.pk]),
        reader.get("suggestion", suggestion),
    ]
    for page in pages:
        assert re.search("De ⟨?Hospital Comarcal", page.text)
        assert re.findall(r"\{ ?\w+ ?\}", page.text) == []
    assert "removed" in dict(pages[-1].context["runs"])


def test_a_settlement_needs_the_name_and_shows_what_changed_since_the_contract(cast, acting):
    negotiation = cast.open(cast.hospital, 2024)
    cast.signed(cast.offer(negotiation=negotiation))
    send_months(cast, negotiation, range(1, 13))
    Administration.objects.all().delete()
    administration = acting(cast.administration)
    balance = administration.post("settlement_propose", negotiation).context["terms"]["result"]["balance"]
    assert "name first" in administration.insist("settlement_propose", negotiation, propose=balance).text

    administration.post("administration_name", name="Salud", address="Plaza Mayor, 1")
    page = administration.post("settlement_propose", negotiation, propose=balance)
    assert "Plaza Mayor, 1" in page.context["document"]
    assert "has changed from “Servicio de Salud” to “Salud”" in page.text
    assert [each.path for each in page.context["warnings"]] == ["administration", "administration_address"]
