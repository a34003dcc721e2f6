"""What an amendment's terms hold besides those of the whole contract that results from it."""

from itertools import zip_longest
from typing import Any
from uuid import UUID

from negotiation.documents.negotiating.changes import changes_between
from negotiation.documents.signing.terms import Terms
from negotiation.models import Agreement, Proposal
from negotiation.models.signing.agreements import first_payment_set
from negotiation.models.signing.contracts import Contract


def amendment_terms(proposal: Proposal, clauses: list[dict[str, str]]) -> Terms:
    """`clauses` are the proposal's, filled in: one that quotes the total is reworded when the total moves."""
    round = proposal.round
    earlier = signed_before(round.negotiation_id, round.number)
    amended = earlier[-1].agreement
    in_force = Proposal.objects.get(offers__agreement=amended)
    return {
        "kind": Agreement.Kind.AMENDMENT.value,
        "amendment": round.number,
        "reason": round.reason,
        "effective_month": round.effective_month,
        "earlier": list(map(citation, earlier)),
        "changes": changes_between(in_force, proposal),
        "former_rules": in_force.settlement_rules,
        "reworded": [
            {"number": number, **(new or {"title": old["title"]})}
            for number, (old, new) in enumerate(zip_longest(amended.terms["clauses"], clauses), start=1)
            if old != new
        ],
    }


def consolidated_terms(signed: list[Contract]) -> Terms:
    """The terms of the last of these documents, with the offers of them all."""
    offers = [offer for each in signed for offer in each.agreement.terms["offers"]]
    return signed[-1].agreement.terms | {"earlier": list(map(citation, signed)), "offers": offers}


def signed_before(negotiation_id: UUID, number: int) -> list[Contract]:
    documents = Contract.objects.filter(
        agreement__negotiation=negotiation_id, agreement__amendment__lt=number, agreement__offer__isnull=False
    )
    return list(documents.select_related("agreement").order_by("agreement__amendment"))


def citation(document: Contract) -> dict[str, Any]:
    terms, number = document.agreement.terms, document.agreement.amendment
    month = first_payment_set(terms["year"], number, terms.get("effective_month", 1), document.signed_on)
    return {
        "amendment": number,
        "date": document.signed_on.isoformat(),
        "code": document.code,
        "total": terms["result"]["contract"]["total"],
        "first_month": month,
    }
