"""Whoever sees a negotiation sees its contracts. A verification code opens one sealed original to anyone."""

from django.db.models import Prefetch, QuerySet

from negotiation.access.lookups import Id, one, within_reach
from negotiation.access.roles import Visitor, seats
from negotiation.errors import NotFound
from negotiation.models.contracts import Contract, ContractVersion


def contracts(user: Visitor) -> QuerySet[Contract]:
    """With their signatures and versions. The terms and the PDFs are loaded only when asked for."""
    return (
        Contract.objects.filter(within_reach(seats(user), "agreement__negotiation__hospital"))
        .select_related("agreement__negotiation__hospital", "agreement__offer")
        .defer("agreement__terms", "agreement__negotiation__clauses")
        .prefetch_related(
            "agreement__signatures",
            Prefetch("versions", ContractVersion.objects.select_related("uploaded_by")),
        )
    )


def get_contract(user: Visitor, pk: Id) -> Contract:
    return one(contracts(user), pk)


def get_version(user: Visitor, contract_id: Id, number: int = ContractVersion.ORIGINAL) -> ContractVersion:
    """NotFound, too, while the contract is not sealed."""
    for version in get_contract(user, contract_id).versions.all():
        if version.number == number:
            return version
    raise NotFound()


def original_by_code(code: str) -> ContractVersion | None:
    originals = ContractVersion.objects.filter(number=ContractVersion.ORIGINAL)
    return originals.select_related("contract__agreement").filter(contract__code=code).first()
