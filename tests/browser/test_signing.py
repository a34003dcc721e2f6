from django.urls import reverse
from playwright.sync_api import expect

from negotiation.actions.signing.sealing import seal_contract
from negotiation.models.signing.contracts import Contract
from tests.cast import PASSWORD, example
from tests.documents import pki
from tests.documents.sealed import pdf_of


def as_file(data):
    return {"name": "contrato.pdf", "mimeType": "application/pdf", "buffer": data}


def test_the_administration_edits_the_clauses(visit, cast, axe, look):
    page = visit(cast.administration, reverse("clauses", args=[cast.negotiation.id]))
    page.get_by_role("button", name="Añadir una cláusula").click()
    added = page.get_by_role("group", name="Cláusula 10")
    expect(added.get_by_label("Título")).to_be_focused()
    page.keyboard.type("Docencia\n")
    added.get_by_label("Texto").fill("Se destinará parte de {presupuesto} a la docencia.")
    page.get_by_role("button", name="Guardar las cláusulas").click()
    expect(page.get_by_role("alert")).to_contain_text("Cláusula 10: {presupuesto} no es un marcador")
    axe(page)
    look(page, "clauses-edit")
    added.get_by_label("Texto").fill("Se destinará parte de {importe} a la docencia.")
    added.get_by_role("button", name="Subir").click()
    page.get_by_role("button", name="Guardar las cláusulas").click()
    expect(page.get_by_text("Las cláusulas se han guardado.")).to_be_visible()

    page = visit(cast.direction, reverse("clauses", args=[cast.negotiation.id]))
    expect(page.get_by_role("heading", name="9. Docencia")).to_be_visible()
    axe(page)
    look(page, "clauses")


def test_from_the_last_signature_to_a_strangers_check(visit, cast, axe, look, settings):
    agreement = cast.agreement(cast.offer(scenario=example("district-whole-activity")))
    cast.sign(agreement, cast.administration, cast.direction)
    page = visit(cast.management, reverse("sign", args=[agreement.id]))
    expect(page.get_by_role("region", name="El documento acordado")).to_contain_text(
        "Total del contrato-programa"
    )
    axe(page)
    look(page, "sign")
    page.get_by_label("Su contraseña").fill(PASSWORD)
    page.get_by_role("button", name="Firmar el contrato").click()
    expect(page.get_by_text("Se está sellando el documento.")).to_be_visible()

    contract = Contract.objects.get()
    settings.SEAL_CERTIFICATE = __file__
    seal_contract(contract.id)
    expect(page.get_by_text("No se puede abrir el certificado de sello")).to_be_visible()
    axe(page)
    look(page, "sealing-failed")
    page.get_by_role("button", name="Reintentar ahora").click()
    expect(page.get_by_text("Hay otro intento en curso.")).to_be_visible()
    settings.SEAL_CERTIFICATE = ""
    seal_contract(contract.id)
    with page.expect_download() as download:
        page.get_by_role("link", name="Descargar el contrato (PDF)").click()
    original = download.value.path().read_bytes()
    assert original == pdf_of(contract)

    signed = pki.Identity("Gerencia del Hospital Comarcal", issuer=pki.authority()).sign(original)
    page.get_by_label("PDF firmado").set_input_files(as_file(signed))
    page.get_by_role("button", name="Subir el archivo firmado").click()
    expect(page.get_by_role("heading", name="Versión 2: con firmas añadidas")).to_be_visible()
    axe(page)
    look(page, "contract")
    code = page.locator("dd .code").inner_text()

    page = visit(None, reverse("verify"))
    for data, answer in [
        (signed, "no ha sido alterado"),
        (pki.with_byte_changed(signed, 2000), "No lo dé por válido"),
    ]:
        page.get_by_label("PDF del contrato").set_input_files(as_file(data))
        page.get_by_role("button", name="Comprobar el archivo").click()
        expect(page.locator("#verdict")).to_contain_text(answer)
    look(page, "verify-altered")
    page.get_by_label("Código seguro de verificación").fill(code)
    page.get_by_role("button", name="Buscar el contrato").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Descargar el original sellado").click()
    assert download.value.path().read_bytes() == original
    axe(page)
    look(page, "verify-code")
