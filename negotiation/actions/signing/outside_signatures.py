"""Office-holders sign the sealed file with their own certificates, elsewhere, and bring it back."""

import hashlib

from django.db import transaction
from django.utils.translation import gettext as _

from negotiation import access
from negotiation.actions import heavy_work, limits
from negotiation.actions.locking import lock_negotiation
from negotiation.actions.signing.outcomes import record_about
from negotiation.documents.signing.additions import added_signatures
from negotiation.documents.signing.verification import check_pdf
from negotiation.errors import Conflict, Invalid
from negotiation.models.accounts.people import User
from negotiation.models.signing.contracts import Contract, ContractVersion

MAX_VERSIONS = 50
UPLOADS_PER_HOUR = 30


def add_signed_version(*, actor: User, contract: Contract, data: bytes) -> ContractVersion:
    """Any sealed original plus signatures will do, so that people need not sign one after another."""
    negotiation = contract.agreement.negotiation
    access.require(actor, access.Permission.SIGN, negotiation.hospital_id)
    with heavy_work.place_for(actor):
        limits.hit(f"signed-version:{actor.pk}", limit=UPLOADS_PER_HOUR, seconds=3600)
        # Checking signatures is slow, and the original cannot change meanwhile.
        version = _checked_version(contract, data)
    with transaction.atomic():
        seat = access.require(actor, access.Permission.SIGN, lock_negotiation(negotiation.pk).hospital_id)
        kept = list(ContractVersion.objects.filter(contract=contract))
        if same := next((each for each in kept if each.sha256 == version.sha256), None):
            return same
        if len(kept) >= MAX_VERSIONS:
            message = _("A contract can have at most %(limit)s versions.") % {"limit": MAX_VERSIONS}
            raise Conflict("too_many_versions", message)
        version.number, version.uploaded_by = len(kept) + 1, actor
        version.save(force_insert=True)
        record_about(
            contract.agreement,
            seat,
            "contract_version_added",
            contract_id=str(contract.id),
            version=version.number,
            sha256=version.sha256,
        )
    return version


def _checked_version(contract: Contract, data: bytes) -> ContractVersion:
    original = ContractVersion.objects.filter(contract=contract, number=ContractVersion.ORIGINAL).first()
    if not original:
        raise Conflict("not_sealed", _("The contract is not sealed yet."))
    check_pdf(data)
    sha256 = hashlib.sha256(data).hexdigest()
    if sha256 == original.sha256:
        raise Invalid.at("file", "no_signature", _("This is the sealed original, with no signature added."))
    added = added_signatures(data, bytes(original.pdf), original.printed_areas)
    return ContractVersion(
        contract=contract, pdf=data, size=len(data), sha256=sha256, signatures=original.signatures + added
    )
