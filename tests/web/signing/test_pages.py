import datetime
import hashlib
import io

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone
from django_otp.oath import totp
from django_otp.plugins.otp_totp.models import TOTPDevice

from negotiation.actions.negotiating import negotiations
from negotiation.actions.signing import downloads, signatures
from negotiation.actions.signing.outside_signatures import add_signed_version
from negotiation.actions.signing.sealing import seal_contract
from negotiation.documents.negotiating.clauses import default_clauses
from negotiation.documents.signing.document import document_of
from negotiation.models.signing.contracts import Contract
from tests.cast import PASSWORD, example
from tests.documents import pki, reading
from tests.documents.sealed import CODE, pdf_of, sealed_contract


def client_of(user=None, **options):
    client = Client(headers={"Accept-Language": "en"}, **options)
    if user:
        client.force_login(user)
    return client


def url(name, *things):
    return reverse(name, args=[getattr(each, "id", each) for each in things])


def file(data):
    stream = io.BytesIO(data)
    stream.name = "contrato.pdf"
    return {"file": stream}


@pytest.fixture
def contract(cast, monkeypatch):
    return sealed_contract(cast, monkeypatch)


class TestClauses:
    def post(self, cast, titles, texts, user=None, **more):
        data = {"title": titles, "text": texts, "language": "es"} | more
        response = client_of(user or cast.administration).post(url("clauses", cast.negotiation), data)
        cast.negotiation.refresh_from_db()
        return response

    def test_the_administration_saves_them_and_the_hospital_only_reads(self, cast):
        assert self.post(cast, ["Objeto"], ["<b>{importe}</b>"], language="en").status_code == 302
        assert cast.negotiation.round.clauses == [{"title": "Objeto", "text": "<b>{importe}</b>"}]
        assert cast.negotiation.round.language == "en"
        page = client_of(cast.management).get(url("clauses", cast.negotiation)).text
        assert "&lt;b&gt;⟨The total funding, in figures⟩&lt;/b&gt;" in page
        assert "<textarea" not in page
        assert self.post(cast, ["a"], ["b"], cast.management, command="add").status_code == 403
        assert self.post(cast, ["a"], ["b"], cast.other_management).status_code == 404

    def test_a_refusal_names_the_placeholder_and_keeps_what_was_typed(self, cast):
        page = self.post(cast, ["Uno", "Dos"], ["Texto largo\x00", "Por {presupuesto}"]).text
        assert "Clause 2: {presupuesto} is not a placeholder" in page
        assert "Texto largo" in page
        assert cast.negotiation.round.clauses == default_clauses("es")

    @pytest.mark.parametrize(
        ("command", "titles"),
        [
            ("add", ["a", "b", "c", ""]),
            ("remove-1", ["a", "c"]),
            ("up-2", ["a", "c", "b"]),
            ("down-0", ["b", "a", "c"]),
            ("up-0", ["a", "b", "c"]),
            ("remove-9", ["a", "b", "c"]),
            ("remove-²", ["a", "b", "c"]),
            ("defaults", [clause["title"] for clause in default_clauses("en")]),
        ],
    )
    def test_rearranging_stores_nothing(self, cast, command, titles):
        response = self.post(cast, list("abc"), list("xyz"), command=command, language="en")
        assert [clause["title"] for clause in response.context["editor"].clauses] == titles
        assert cast.negotiation.round.revision == 1

    def test_a_colleagues_change_is_not_overwritten_unawares(self, cast):
        began = client_of(cast.administration).get(url("clauses", cast.negotiation)).context["editor"]
        theirs = [{"title": "Suya", "text": "Suyo"}]
        negotiations.set_clauses(actor=cast.administration, negotiation=cast.negotiation, clauses=theirs)
        response = self.post(cast, ["Mía"], ["Mío"], based_on=began.based_on)
        assert "changed while you were editing" in response.text
        assert cast.negotiation.round.clauses == theirs
        self.post(cast, ["Mía"], ["Mío"], based_on=response.context["editor"].based_on)
        assert cast.negotiation.round.clauses == [{"title": "Mía", "text": "Mío"}]
        again = self.post(cast, ["Mía"], ["Mío "], based_on=response.context["editor"].based_on)
        assert "changed while you were editing" not in again.text

    def test_text_typed_while_an_offer_was_agreed_is_refused_but_not_lost(self, cast):
        cast.agreement()
        page = self.post(cast, ["Mía"], ["Mucho trabajo"]).text
        assert "awaits its signatures" in page
        assert "Mucho trabajo" in page


class TestPreview:
    def test_it_is_for_those_who_see_the_proposal(self, cast):
        address = url("contract_preview", cast.shared())
        response = client_of(cast.observer).get(address)
        assert "BORRADOR" in reading.pages(response.content)[0]
        assert response["Content-Disposition"] == 'inline; filename="contrato-programa-2027-com-borrador.pdf"'
        for outsider in (cast.administration, cast.other_management, cast.superuser):
            assert client_of(outsider).get(address).status_code == 404

    def test_an_infeasible_draft_has_none(self, cast):
        draft = cast.draft(scenario=example("district-infeasible"))
        response = client_of(cast.management).get(url("contract_preview", draft))
        assert response.status_code == 409
        assert "no feasible plan" in response.text

    def test_they_are_limited(self, cast, monkeypatch):
        monkeypatch.setitem(downloads.RENDERINGS, "limit", 1)
        client, agreement = client_of(cast.management), cast.agreement()
        assert "COPIA PARA FIRMA" in reading.pages(client.get(url("agreement_pdf", agreement)).content)[-1]
        assert client.get(url("contract_preview", agreement.offer.proposal)).status_code == 429


class TestSigning:
    def sign(self, client, agreement, **more):
        data = {"terms_hash": agreement.terms_hash, "password": PASSWORD} | more
        return client.post(url("sign", agreement), data)

    def test_each_signer_sees_the_whole_document_and_the_last_lands_on_the_contract(self, cast):
        agreement = cast.agreement()
        for signer in cast.signers(cast.negotiation):
            client = client_of(signer)
            page = client.get(url("sign", agreement)).text
            assert document_of(agreement.terms, agreement.signatures.all()).body() in page
            assert f'name="terms_hash" value="{agreement.terms_hash}"' in page
            response = self.sign(client, agreement)
        assert response.url == url("contract", Contract.objects.get())
        assert self.sign(client, agreement).url == response.url, "a second click changes nothing"
        assert client.get(url("sign", agreement)).url == response.url

    @pytest.mark.parametrize(
        ("fault", "message"),
        [({"password": "otra"}, "password is wrong"), ({"terms_hash": "0" * 64}, "not the agreed terms")],
    )
    def test_a_wrong_password_or_hash_signs_nothing(self, cast, fault, message):
        agreement = cast.agreement()
        assert message in self.sign(client_of(cast.management), agreement, **fault).text
        assert not agreement.signatures.exists()

    def test_a_second_factor_is_asked_of_whoever_has_one(self, cast):
        agreement, device = cast.agreement(), TOTPDevice.objects.create(user=cast.management)
        client = client_of(cast.management)
        session = client.session
        session["otp_device_id"] = device.persistent_id
        session.save()
        assert "code" in self.sign(client, agreement).context["sign_form"].errors
        assert self.sign(client, agreement, code=f"{totp(device.bin_key):06}").status_code == 302
        assert agreement.signatures.get().user == cast.management

    def test_an_observer_reads_but_can_neither_sign_nor_decline(self, cast):
        agreement, client = cast.agreement(), client_of(cast.observer)
        assert 'name="password"' not in client.get(url("sign", agreement)).text
        assert self.sign(client, agreement).status_code == 403
        assert client.post(url("sign", agreement), {"decline": "1"}).status_code == 403

    def test_declining_needs_a_reason_and_ends_the_signing(self, cast):
        agreement, client = cast.agreement(), client_of(cast.direction)
        assert client.post(url("sign", agreement), {"decline": "1"}).context["decline_form"].errors
        response = client.post(url("sign", agreement), {"decline": "1", "reason": "Faltan camas"})
        assert response.url == url("negotiation", cast.negotiation)
        assert "Faltan camas" in self.sign(client_of(cast.management), agreement).text
        assert not agreement.signatures.exists()
        assert client.get(url("agreement_pdf", agreement)).status_code == 409

    def test_the_terms_download_as_the_bytes_that_were_hashed(self, cast):
        agreement = cast.agreement()
        signatures.decline(actor=cast.direction, agreement=agreement, reason="No")
        data = client_of(cast.auditor).get(url("agreement_terms", agreement)).content
        assert hashlib.sha256(data).hexdigest() == agreement.terms_hash


class TestContract:
    def test_every_download_gives_the_same_bytes(self, cast, contract):
        cast.hospital.name, cast.hospital.code = "Otro", 'Ñ"\n/'
        cast.hospital.save()
        for user in (cast.administration, cast.direction, cast.observer):
            response = client_of(user).get(url("contract_pdf", contract))
            assert response.content == pdf_of(contract)
        assert response["Content-Disposition"] == 'attachment; filename="contrato-programa-2027-n.pdf"'
        assert client_of(cast.observer).get(url("contract_version", contract, 10**30)).status_code == 404

    def test_another_hospital_finds_nothing(self, cast, contract):
        addresses = [url(name, contract) for name in ("contract", "contract_pdf", "contract_sealing")]
        addresses += [url(name, contract.agreement) for name in ("sign", "agreement_pdf", "agreement_terms")]
        for outsider in (cast.other_management, cast.superuser):
            client = client_of(outsider)
            assert {client.get(address).status_code for address in addresses} == {404}

    def test_the_page_says_what_is_wrong_with_the_sealing(self, cast, settings, tmp_path):
        pki.use_for_sealing(pki.Identity("Sello", days=(-9, -1)), settings, tmp_path)
        contract, client = cast.signed().contract, client_of(cast.management)
        assert "is being sealed" in client.get(url("contract", contract)).text
        assert client.get(url("contract_pdf", contract)).status_code == 404
        Contract.objects.update(queued_at=timezone.now() - datetime.timedelta(hours=1))
        assert "worker may be stopped" in client.get(url("contract", contract)).text
        seal_contract(contract.id)
        assert "The sealing certificate has expired." in client.get(url("contract", contract)).text
        assert "attempt is under way" in client.post(url("contract_sealing", contract), follow=True).text

    def test_an_upload_shows_who_signed_and_whether_they_are_trusted(self, cast, contract):
        client = client_of(cast.management)
        assert "not a PDF" in client.post(url("contract", contract), file(b"Hola")).text
        signed = pki.Identity("<b>Gerencia</b>").sign(pdf_of(contract))
        assert client_of(cast.observer).post(url("contract", contract), file(signed)).status_code == 403
        page = client.post(url("contract", contract), file(signed), follow=True).text
        assert "&lt;b&gt;Gerencia&lt;/b&gt;" in page
        assert "Not trusted here" in page
        assert client.get(url("contract_version", contract, 2)).content == signed

    def test_queries_do_not_grow_with_the_versions_or_load_their_bytes(self, cast, contract):
        client, counts = client_of(cast.management), []
        client.get(url("contract", contract))
        for name in ("Gerencia", "Intervención"):
            with CaptureQueriesContext(connection) as queries:
                client.get(url("contract", contract))
            counts.append(len(queries))
            assert not any('"pdf"' in query["sql"] for query in queries)
            data = pki.Identity(name).sign(pdf_of(contract))
            add_signed_version(actor=cast.management, contract=contract, data=data)
        assert counts[0] == counts[1]


class TestVerify:
    def test_anyone_may_check_a_file(self, contract):
        client, pdf = client_of(), pdf_of(contract)
        page = client.post(url("verify"), file(pdf)).text
        assert "This is a contract of this installation, unaltered." in page
        assert "Hospital Comarcal" in page
        page = client.post(url("verify"), file(pki.with_byte_changed(pdf, 2000))).text
        assert "has been altered" in page
        assert "Hospital Comarcal" not in page

    @pytest.mark.parametrize(
        ("data", "message"),
        [
            (b"", "empty"),
            (b"Hola", "not a PDF"),
            (b"%PDF-1.7\n1 0 obj", "damaged or incomplete"),
            (b"%PDF-1.7" + bytes(16 * 2**20), "larger than 15 MB"),
            (b"%PDF-1.7\n%%EOF", "not a sealed contract of this installation"),
        ],
        ids=range(5),
    )
    def test_a_bad_file_gets_a_plain_answer(self, db, data, message):
        assert message in client_of().post(url("verify"), file(data)).text

    def test_the_code_hands_over_the_sealed_original(self, cast, contract):
        add_signed_version(
            actor=cast.management, contract=contract, data=pki.Identity("G").sign(pdf_of(contract))
        )
        client = client_of()
        assert "Download the sealed original" in client.get(url("verify"), {"code": CODE.lower()}).text
        assert client.post(url("verify"), {"code": CODE, "download": "1"}).content == pdf_of(contract)

    def test_the_code_of_a_contract_not_yet_sealed_opens_nothing(self, cast):
        page = client_of().post(url("verify"), {"code": cast.signed().contract.code, "download": "1"}).text
        assert "No contract of this installation has that code." in page

    @pytest.mark.parametrize("code", ["", "corto", "\x00" * 24, "A" * 5000], ids=range(4))
    def test_what_cannot_be_a_code_is_refused(self, db, code):
        assert client_of().post(url("verify"), {"code": code}).context["code_form"].errors

    def test_attempts_are_limited_for_each_address(self, contract):
        client = client_of()
        assert {client.get(url("verify"), {"code": f"{number:024}"}).status_code for number in range(30)} == {
            200
        }
        assert client.post(url("verify"), {"code": CODE, "download": "1"}).status_code == 429
        assert client.post(url("verify"), file(pdf_of(contract))).status_code == 429
        assert client_of(REMOTE_ADDR="127.0.0.2").get(url("verify"), {"code": CODE}).status_code == 200
