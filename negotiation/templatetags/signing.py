from typing import Any

from django import template

from negotiation.access.signing import later_amendments, signatures_by_role
from negotiation.documents.signing.document import document_of
from negotiation.documents.signing.failures import explain
from negotiation.models import Agreement
from negotiation.models.signing.contracts import Contract
from negotiation.wording import signing
from negotiation.wording.evidence import describe_evidence

register = template.Library()
register.filter("evidence", describe_evidence)


@register.filter
def document_title(agreement: Agreement) -> str:
    return document_of(agreement.terms).title()


@register.filter
def document_summary(agreement: Agreement) -> str:
    return document_of(agreement.terms).summary()


@register.simple_tag
def amended_since(contract: Contract) -> str:
    return signing.amended_since(later_amendments(contract))


@register.inclusion_tag("signing/signature_list.html")
def signature_list(agreement: Agreement) -> dict[str, Any]:
    return {"signatures": signatures_by_role(agreement)}


@register.inclusion_tag("signing/agreement_status.html")
def agreement_status(agreement: Agreement) -> dict[str, Any]:
    """An agreement's signatures and its contract's state, with links, to go inside a card."""
    contract = getattr(agreement, "contract", None)
    failure = explain(contract.failure) if contract and contract.failure else ""
    return {"agreement": agreement, "contract": contract, "failure": failure}
