"""The Administration proposes the settlement. It is then signed, or declined, like any other document."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.db import transaction
from django.utils.text import slugify
from django.utils.translation import gettext as _

from negotiation import access, formatting
from negotiation.access import Permission
from negotiation.access.follow_up.settlements import (
    Basis,
    Expected,
    Result,
    basis_of,
    expected_settlement,
    is_signed,
    settlements,
    standing_settlement,
)
from negotiation.actions import heavy_work, inputs
from negotiation.actions.locking import lock_negotiation
from negotiation.actions.messages.audit import record
from negotiation.documents.follow_up.settlement_terms import settlement_terms
from negotiation.documents.signing.document import with_printed
from negotiation.documents.signing.terms import Terms, terms_hash
from negotiation.errors import Conflict, Invalid
from negotiation.files import File
from negotiation.models import Agreement, Audience, Negotiation, User
from negotiation.sheets.follow_up.settlement import settlement_workbook
from negotiation.sheets.writer import XLSX_TYPE
from negotiation.wording.settlement import STAGES, verdict

MAX_ADJUSTMENTS = 20
MAX_REASON = 300
Adjustments = Sequence[Mapping[str, Any]]


@transaction.atomic
def propose_settlement(
    *,
    actor: User,
    negotiation: Negotiation,
    adjustments: Adjustments = (),
    paid: Decimal | None = None,
    paid_reason: str = "",
    balance: Decimal | None = None,
    key: UUID | None = None,
) -> Agreement:
    """Freezes the figures. With `balance`, only if that is what they still come to."""
    seat = access.require(actor, Permission.SETTLE, negotiation.hospital_id)
    negotiation = lock_negotiation(negotiation.pk)
    pk = inputs.id_for(actor, key, ("settlement", negotiation.pk))
    if repeated := negotiation.agreements.filter(pk=pk).first():
        return repeated
    if not access.contract_in_force(actor, negotiation):
        raise Conflict("no_contract", _("The contract is not signed yet, so there is nothing to settle."))
    basis = basis_of(actor, negotiation)
    require_ready(actor, negotiation, basis)
    terms = draft_terms(actor, basis, adjustments, paid, paid_reason)
    reached = terms["result"]["balance"]
    if balance is not None and balance != Decimal(reached):
        message = _("The figures have changed since you saw them.")
        raise Conflict("changed", f"{message} {verdict(reached)}")
    terms = with_printed(terms)
    agreement = negotiation.agreements.create(
        pk=pk,
        kind=Agreement.Kind.SETTLEMENT,
        amendment=basis.in_force.amendment,
        terms=terms,
        terms_hash=terms_hash(terms),
    )
    about = {"balance": reached, "agreement_id": str(pk), "terms_hash": agreement.terms_hash}
    record(seat, "settlement_proposed", audience=Audience.BOTH, negotiation=negotiation, **about)
    return agreement


def require_ready(user: User, negotiation: Negotiation, basis: Basis) -> None:
    """Raises the first thing that keeps the settlement from being proposed."""
    standing = standing_settlement(user, negotiation)
    if is_signed(standing):
        raise Conflict("settled", _("This year is settled, so it can no longer change."))
    if standing:
        raise Conflict("already_proposed", _("A settlement awaits its signatures. To change it, decline it."))
    require_whole_year(basis)
    if negotiation.round.is_under_way:
        raise Conflict("amendment_open", _("An amendment is open. It must be signed or abandoned first."))
    if pending := [each.objective["name"] for each in basis.quality if not each.confirmation]:
        message = _("The Administration has yet to confirm these results: %(names)s.")
        raise Conflict("results_unconfirmed", message % {"names": "; ".join(pending)})


def require_whole_year(basis: Basis) -> None:
    if not basis.tally.complete:
        message = _("All twelve monthly returns are needed first. Sent so far: %(count)s.")
        raise Conflict("months_missing", message % {"count": len(basis.tally.months_in)})


def draft_terms(
    user: User,
    basis: Basis,
    adjustments: Adjustments = (),
    paid: Decimal | None = None,
    paid_reason: str = "",
) -> Terms:
    """What proposing would freeze. Each adjustment has a `reason` and an `amount`, negative to deduct."""
    paid_reason = inputs.line(paid_reason, "paid_reason", limit=MAX_REASON, required=False)
    paid = None if paid is None else inputs.amount(paid, "paid", least=0)
    scheduled = sum(basis.in_force.payments, Decimal(0))
    if paid in (None, scheduled):
        paid_reason = ""
    elif not paid_reason:
        message = _("The payments on account add up to %(total)s. Say why another amount was paid.")
        raise Invalid.at("paid_reason", "required", message % {"total": formatting.money(scheduled)})
    return _terms(user, basis, basis.settle(None, _adjustments(adjustments), paid), paid_reason)


def expected_terms(user: User, negotiation: Negotiation, basis: Basis) -> tuple[Expected, Terms]:
    """Those of the standing settlement or, with none, those that the year is heading for."""
    expected, standing = expected_settlement(user, negotiation, basis), standing_settlement(user, negotiation)
    return expected, standing.terms if standing else _terms(user, basis, expected.result)


def workbook(*, actor: User, negotiation: Negotiation) -> File:
    basis = basis_of(actor, negotiation)
    name = slugify(f"{_('Settlement')} {negotiation.hospital.code} {negotiation.year}")
    with heavy_work.place_for(actor):
        expected, terms = expected_terms(actor, negotiation, basis)
        return File(f"{name}.xlsx", XLSX_TYPE, settlement_workbook(terms, str(STAGES[expected.stage])))


def _terms(user: User, basis: Basis, result: Result, paid_reason: str = "") -> Terms:
    proposal = basis.in_force.proposal
    return settlement_terms(
        proposal,
        basis.tally,
        result,
        earlier=settlements(user).filter(negotiation=proposal.negotiation_id).exclude(voided_at=None),
        payments=basis.in_force.payments,
        paid_reason=paid_reason,
        results={each.code: {"reported": each.reported, "reason": each.reason} for each in basis.quality},
    )


def _adjustments(given: Adjustments) -> list[dict[str, Any]]:
    if len(given) > MAX_ADJUSTMENTS:
        message = _("A settlement can have at most %(limit)s adjustments.") % {"limit": MAX_ADJUSTMENTS}
        raise Invalid.at("adjustments", "too_many", message)
    return [
        {
            "name": inputs.line(each["reason"], f"adjustments[{index}].reason", limit=MAX_REASON),
            "amount": inputs.amount(each["amount"], f"adjustments[{index}].amount", least=-inputs.MAX_AMOUNT),
        }
        for index, each in enumerate(given)
    ]
