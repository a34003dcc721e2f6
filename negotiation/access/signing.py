"""Whoever sees a negotiation sees its contracts. A verification code opens one sealed original to anyone."""

from uuid import UUID

from django.db.models import OuterRef, Prefetch, QuerySet, Subquery, UUIDField
from django.db.models.functions import Coalesce

from negotiation.access.accounts import doorkeepers, hospital_signers
from negotiation.access.roles import Permission, Seat, Visitor, roles_that, seats
from negotiation.access.scope import Id, get_or_not_found, within_reach
from negotiation.errors import NotFound
from negotiation.models.accounts.people import Role
from negotiation.models.signing.agreements import Agreement, Signature
from negotiation.models.signing.contracts import Contract, ContractVersion


def contracts(user: Visitor) -> QuerySet[Contract]:
    """With their signatures and versions. The terms and the PDFs are loaded only when asked for."""
    return (
        Contract.objects.filter(within_reach(seats(user), "agreement__negotiation__hospital"))
        .select_related("agreement__negotiation__hospital", "agreement__negotiation__round")
        .defer("agreement__terms", "agreement__negotiation__round__clauses")
        .prefetch_related(
            "agreement__signatures",
            Prefetch("versions", ContractVersion.objects.select_related("uploaded_by")),
        )
    )


def get_contract(user: Visitor, pk: Id) -> Contract:
    return get_or_not_found(contracts(user), pk)


def contract_of(user: Visitor, agreement: Agreement) -> Contract | None:
    return contracts(user).filter(agreement=agreement).first()


def get_version(user: Visitor, contract_id: Id, number: int = ContractVersion.ORIGINAL) -> ContractVersion:
    """NotFound, too, while the contract is not sealed."""
    for version in get_contract(user, contract_id).versions.all():
        if version.number == number:
            return version
    raise NotFound()


def original_by_code(code: str) -> ContractVersion | None:
    originals = ContractVersion.objects.filter(number=ContractVersion.ORIGINAL)
    return originals.select_related("contract__agreement").filter(contract__code=code).first()


def signatures_by_role(agreement: Agreement) -> list[tuple[Role, Signature | None]]:
    given = {signature.role: signature for signature in agreement.signatures.all()}
    return [(role, given.get(role)) for role in roles_that(Permission.SIGN)]


def signers_since_gone(agreement: Agreement) -> list[str]:
    """The names of the hospital's people who signed it, and have since lost the role that could decline."""
    held = set(doorkeepers(agreement.negotiation.hospital_id).values_list("user", "role"))
    return [
        each.name
        for each in agreement.signatures.all()
        if each.role in hospital_signers() and (each.user_id, each.role) not in held
    ]


def may_sign(seat: Seat, agreement: Agreement) -> bool:
    """Whether to show the form. The action checks again, under a lock."""
    is_done = any(
        each.role == seat.role or each.user_id == seat.user.pk for each in agreement.signatures.all()
    )
    return seat.can(Permission.SIGN) and not agreement.voided_at and not is_done


def agreements(user: Visitor) -> QuerySet[Agreement]:
    """Each with `agreed_offer_id`: its own offer or, with none, that of the document which it follows."""
    followed = Agreement.objects.filter(
        negotiation=OuterRef("negotiation"), amendment=OuterRef("amendment"), voided_at=None
    ).exclude(offer=None)
    return (
        Agreement.objects.filter(within_reach(seats(user), "negotiation__hospital"))
        .select_related("negotiation__hospital")
        .annotate(
            agreed_offer_id=Coalesce("offer", Subquery(followed.values("offer")), output_field=UUIDField())
        )
        .prefetch_related("signatures")
    )


def get_agreement(user: Visitor, pk: Id) -> Agreement:
    return get_or_not_found(agreements(user), pk)


def standing_agreements(user: Visitor, negotiation_id: UUID) -> QuerySet[Agreement]:
    """The year's documents that are signed or await signatures, oldest first."""
    return agreements(user).filter(negotiation=negotiation_id, voided_at=None).select_related("contract")


def later_amendments(contract: Contract) -> list[Contract]:
    """Whoever may see a document may know that it was amended since, and when."""
    agreement = contract.agreement
    later = Contract.objects.filter(
        agreement__negotiation=agreement.negotiation_id,
        agreement__kind=Agreement.Kind.AMENDMENT,
        agreement__amendment__gt=agreement.amendment,
    )
    return list(later.select_related("agreement").defer("agreement__terms").order_by("agreement__amendment"))
