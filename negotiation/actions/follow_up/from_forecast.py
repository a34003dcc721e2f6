"""An amendment's draft that asks for what the year is heading for."""

from functools import partial
from uuid import UUID

from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _

from negotiation import access
from negotiation.access import Permission
from negotiation.access.follow_up import years
from negotiation.actions.negotiating import amendments, drafts
from negotiation.errors import Conflict
from negotiation.follow_up.figures import months_begun
from negotiation.follow_up.tally import Tally
from negotiation.models import Negotiation, Proposal, User
from negotiation.wording.follow_up import month_name


def draft_from_forecast(*, actor: User, negotiation: Negotiation, key: UUID | None = None) -> Proposal:
    """Opens an amendment from next month, unless one is open already."""
    access.require(actor, Permission.DRAFT, negotiation.hospital_id)
    negotiation = access.get_negotiation(actor, negotiation.pk)
    outlook = years.reportable(actor, negotiation, None)
    if outlook is None:
        raise Conflict("no_returns", _("There is no forecast until the first monthly return is sent."))
    draft = partial(
        drafts.draft_from_in_force,
        actor=actor,
        negotiation=negotiation,
        targets={line.code: int(line.forecast) for line in outlook.lines},
        title=_title(outlook.tally),
        key=key,
    )
    if negotiation.round.is_under_way:
        return draft()
    with translation.override(negotiation.round.language):
        reason = _reason(outlook.tally)
    month = min(months_begun(negotiation.year) + 1, 12)
    # The solve too, so that a draft that is refused opens nothing. A new round has no locks, so it is quick.
    with transaction.atomic():
        amendments.open_amendment(
            actor=actor, negotiation=negotiation, reason=reason, effective_month=month, key=key
        )
        return draft()


def _reason(tally: Tally) -> str:
    if tally.complete:
        return _("To bring the contract into line with what was done.")
    return _("To bring the contract into line with the year-end forecast.")


def _title(tally: Tally) -> str:
    if tally.complete:
        return _("From the twelve returns")
    return _("From the forecast to %(month)s") % {"month": month_name(tally.up_to)}
