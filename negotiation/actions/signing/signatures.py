from typing import Any

from django.db import transaction
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from negotiation import access
from negotiation.access import Permission, Seat
from negotiation.actions import inputs
from negotiation.actions.accounts.identity import confirm_identity
from negotiation.actions.locking import lock_negotiation
from negotiation.actions.signing.outcomes import outcome_of, record_about
from negotiation.actions.signing.sealing import start_contract
from negotiation.errors import Conflict, two_roles
from negotiation.models import Agreement, Negotiation, Signature, User


def sign(*, actor: User, agreement: Agreement, terms_hash: str, password: str, code: str = "") -> Signature:
    """`terms_hash` is that of the document which the signer saw. The last signature starts its sealing."""
    seat = access.require(actor, Permission.SIGN, agreement.negotiation.hospital_id)
    # A one-time code works once, so a second click must find its signature before the code is checked.
    if given := _signature_given(seat, Agreement.objects.defer("terms").get(pk=agreement.pk), terms_hash):
        return given
    # Outside the transaction: a failed attempt has to be counted, and hashing a password is slow.
    proof = confirm_identity(user=actor, password=password, code=code)
    with transaction.atomic():
        seat, agreement = _take_agreement(actor, agreement)
        return _signature_given(seat, agreement, terms_hash) or _add_signature(seat, agreement, proof)


@transaction.atomic
def decline(*, actor: User, agreement: Agreement, reason: str) -> Agreement:
    """Void the agreement and its signatures."""
    seat, agreement = _take_agreement(actor, agreement)
    if agreement.voided_at:
        return agreement
    if hasattr(agreement, "contract"):
        raise Conflict("already_signed", _("All three have signed, so it can no longer be declined."))
    _void(agreement, inputs.text(reason, "reason"))
    outcome_of(agreement).declined(agreement, seat.side)
    _record(seat, "declined", agreement, reason=agreement.void_reason)
    return agreement


def void_pending_settlement(seat: Seat, negotiation: Negotiation, cause: str) -> None:
    """Call it under the negotiation's lock, before changing anything that a settlement is made from."""
    settlement = negotiation.agreements.filter(kind=Agreement.Kind.SETTLEMENT, voided_at=None).first()
    if settlement is None:
        return
    if hasattr(settlement, "contract"):
        raise Conflict("settled", _("This year is settled, so it can no longer change."))
    _void(settlement, str(cause))
    _record(seat, "voided", settlement, reason=settlement.void_reason)


def require_standing(agreement: Agreement) -> None:
    if agreement.voided_at:
        raise Conflict("declined", _("This agreement is void, so it can no longer be signed."))


def _void(agreement: Agreement, reason: str) -> None:
    agreement.voided_at, agreement.void_reason = timezone.now(), reason
    agreement.save(update_fields=["voided_at", "void_reason"])


def _take_agreement(actor: User, agreement: Agreement) -> tuple[Seat, Agreement]:
    negotiation = lock_negotiation(agreement.negotiation_id)
    seat = access.require(actor, Permission.SIGN, negotiation.hospital_id)
    return seat, negotiation.agreements.get(pk=agreement.pk)


def _signature_given(seat: Seat, agreement: Agreement, terms_hash: str) -> Signature | None:
    """The signer's own signature, if it is there already. Raises if they cannot sign."""
    require_standing(agreement)
    if terms_hash != agreement.terms_hash:
        raise Conflict(
            "other_terms", _("These are not the agreed terms. Read the document again before you sign.")
        )
    for signature in agreement.signatures.all():
        same_role, same_person = signature.role == seat.role, signature.user_id == seat.user.pk
        if same_role and same_person:
            return signature
        if same_role:
            raise Conflict(
                "role_signed", _("%(name)s has already signed for your role.") % {"name": signature.name}
            )
        if same_person:
            raise two_roles()
    return None


def _add_signature(seat: Seat, agreement: Agreement, proof: dict[str, object]) -> Signature:
    if obstacle := outcome_of(agreement).obstacle(seat.user, agreement):
        raise obstacle
    with translation.override(agreement.terms["language"]):
        office = seat.office or str(seat.role.label)
    signature = Signature.objects.create(
        agreement=agreement,
        role=seat.role,
        user=seat.user,
        name=str(seat.user),
        office=office,
        evidence={"admission": seat.admission, **proof},
        terms_hash=agreement.terms_hash,
    )
    _record(seat, "signed", agreement)
    if agreement.signatures.count() == len(access.roles_that(Permission.SIGN)):
        outcome_of(agreement).signed(agreement)
        _record(None, "fully_signed", agreement)
        start_contract(agreement)
    return signature


def _record(seat: Seat | None, kind: str, agreement: Agreement, **data: Any) -> None:
    number = agreement.terms.get("offer")
    record_about(agreement, seat, kind, number=number, terms_hash=agreement.terms_hash, **data)
