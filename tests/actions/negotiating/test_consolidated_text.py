from negotiation import access
from negotiation.actions.negotiating.previews import consolidated_text
from tests.amending import amend
from tests.documents import reading


def test_the_consolidated_text_is_the_contract_as_last_amended_and_binds_nobody(cast):
    first = cast.signed().offer.proposal.total
    amend(cast, cast.negotiation, budget=first + 200_000, CATARATAS=20)
    total = access.contract_in_force(cast.management, cast.negotiation).total

    file = consolidated_text(actor=cast.management, negotiation=cast.negotiation)

    assert file.name == "contrato-programa-2027-com-texto-consolidado.pdf"
    assert reading.funding_rows(file.data)[-1].amount == total != first
    assert all("INFORMATIVO" in page for page in reading.pages(file.data))
