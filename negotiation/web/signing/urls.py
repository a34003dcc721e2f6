from django.urls import path

from negotiation.web.signing import contract, documents, particulars, signing, verify

urlpatterns = [
    path("administration/", particulars.administration, name="administration_name"),
    path("hospitals/<uuid:hospital_id>/particulars/", particulars.hospital, name="hospital_particulars"),
    path("negotiations/<uuid:negotiation_id>/file-number/", particulars.file_number, name="file_number"),
    path("agreements/<uuid:agreement_id>/sign/", signing.sign, name="sign"),
    path("agreements/<uuid:agreement_id>/document.pdf", documents.copy_for_signing, name="agreement_pdf"),
    path("agreements/<uuid:agreement_id>/terms.json", documents.terms, name="agreement_terms"),
    path("contracts/<uuid:contract_id>/", contract.contract, name="contract"),
    path("contracts/<uuid:contract_id>/sealing/", contract.sealing, name="contract_sealing"),
    path("contracts/<uuid:contract_id>/sealed.pdf", documents.stored, name="contract_pdf"),
    path("contracts/<uuid:contract_id>/versions/<int:number>.pdf", documents.stored, name="contract_version"),
    # Printed on every sealed contract: it must never move.
    path("verify/", verify.verify, name="verify"),
]
