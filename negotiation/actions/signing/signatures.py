from typing import Any

from django.db import transaction
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from negotiation import access
from negotiation.access import Permission, Seat
from negotiation.actions import inputs
from negotiation.actions.accounts.identity import confirm_identity
from negotiation.actions.locking import lock_negotiation
from negotiation.actions.messages.audit import record
from negotiation.actions.negotiating import transitions
from negotiation.actions.negotiating.offers import two_roles
from negotiation.actions.signing.sealing import start_contract
from negotiation.errors import Conflict
from negotiation.models import Agreement, Audience, Negotiation, Offer, Signature, User


def sign(*, actor: User, agreement: Agreement, terms_hash: str, password: str, code: str = "") -> Signature:
    """`terms_hash` is that of the document which the signer saw. The last signature starts the contract."""
    seat = access.require(actor, Permission.SIGN, agreement.negotiation.hospital_id)
    # A one-time code works once, so a second click must find its signature before the code is checked.
    if given := _signature_given(seat, Agreement.objects.defer("terms").get(pk=agreement.pk), terms_hash):
        return given
    # Outside the transaction: a failed attempt has to be counted, and hashing a password is slow.
    confirm_identity(user=actor, password=password, code=code)
    with transaction.atomic():
        seat, agreement = _take_agreement(actor, agreement)
        return _signature_given(seat, agreement, terms_hash) or _add_signature(seat, agreement)


@transaction.atomic
def decline(*, actor: User, agreement: Agreement, reason: str) -> Agreement:
    """Void the agreement and its signatures, and reopen the talks."""
    seat, agreement = _take_agreement(actor, agreement)
    if agreement.voided_at:
        return agreement
    if agreement.negotiation.state == Negotiation.State.SIGNED:
        transitions.require_open(agreement.negotiation)
    reason = inputs.text(reason, "reason")
    agreement.voided_at = timezone.now()
    agreement.save(update_fields=["voided_at"])
    transitions.close(agreement.offer, Offer.State.DECLINED, reason)
    transitions.pass_turn(agreement.negotiation, seat.side)
    _record(seat, "declined", agreement, reason=reason)
    return agreement


def _take_agreement(actor: User, agreement: Agreement) -> tuple[Seat, Agreement]:
    negotiation = lock_negotiation(agreement.negotiation_id)
    seat = access.require(actor, Permission.SIGN, negotiation.hospital_id)
    return seat, negotiation.agreements.select_related("offer").get(pk=agreement.pk)


def _signature_given(seat: Seat, agreement: Agreement, terms_hash: str) -> Signature | None:
    """The signer's own signature, if it is there already. Raises if they cannot sign."""
    if agreement.voided_at:
        raise Conflict("declined", _("This agreement was declined, so it can no longer be signed."))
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


def _add_signature(seat: Seat, agreement: Agreement) -> Signature:
    with translation.override(agreement.negotiation.language):
        office = seat.office or str(seat.role.label)
    signature = Signature.objects.create(
        agreement=agreement,
        role=seat.role,
        user=seat.user,
        name=str(seat.user),
        office=office,
        terms_hash=agreement.terms_hash,
    )
    _record(seat, "signed", agreement)
    if agreement.signatures.count() == len(access.roles_that(Permission.SIGN)):
        transitions.pass_turn(agreement.negotiation, Negotiation.Turn.NOBODY, Negotiation.State.SIGNED)
        _record(None, "fully_signed", agreement)
        start_contract(agreement)
    return signature


def _record(seat: Seat | None, kind: str, agreement: Agreement, **data: Any) -> None:
    record(
        seat,
        kind,
        audience=Audience.BOTH,
        negotiation=agreement.negotiation,
        number=agreement.offer.number,
        terms_hash=agreement.terms_hash,
        **data,
    )
