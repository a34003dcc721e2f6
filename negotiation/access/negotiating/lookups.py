"""Negotiations, locks, proposals and offers, as one user may see them."""

from django.db.models import Case, Exists, OuterRef, Prefetch, Q, QuerySet, Subquery, When
from django.db.models.functions import Coalesce

from negotiation.access.hospitals import get_hospital
from negotiation.access.roles import Permission, Visitor, remembering_seats, require, roles_that, seats
from negotiation.access.scope import Id, get_or_not_found, prepared, within_reach
from negotiation.models import (
    Acceptance,
    Endorsement,
    Lock,
    Negotiation,
    Offer,
    PastActivity,
    Proposal,
    Round,
)
from negotiation.wording.goals import names_in

BULKY_OF_ROUND = ("round__clauses", "round__line_prices")
BULKY = ("scenario", "result", "clauses", *BULKY_OF_ROUND)
BULKY_OF_PROPOSAL = tuple(f"proposal__{name}" for name in BULKY)


def last_year(user: Visitor, negotiation: Negotiation) -> dict[str, PastActivity]:
    """By line code, the latest activity on record before the negotiation's year."""
    rows = PastActivity.objects.filter(
        within_reach(seats(user), "hospital"), hospital=negotiation.hospital_id, year__lt=negotiation.year
    )
    latest = rows.order_by("-year").values("year")[:1]
    return {row.code: row for row in rows.filter(year=Subquery(latest)).select_related("service")}


def negotiations(user: Visitor, *, cancelled: bool = False) -> QuerySet[Negotiation]:
    """Those that stand or, if asked, those that were cancelled. Each with its round, but for the bulk."""
    return _negotiations(user).filter(is_cancelled=cancelled).defer(*BULKY_OF_ROUND)


def get_negotiation(user: Visitor, pk: Id) -> Negotiation:
    return get_or_not_found(prepared(_negotiations, user), pk)


def _negotiations(user: Visitor) -> QuerySet[Negotiation]:
    reach = within_reach(seats(user), "hospital")
    return Negotiation.with_cancelled.filter(reach).select_related("hospital", "round")


def locks(user: Visitor) -> QuerySet[Lock]:
    reach = within_reach(seats(user), "round__negotiation__hospital")
    return Lock.objects.filter(reach).select_related("round__negotiation__hospital").defer(*BULKY_OF_ROUND)


def get_lock(user: Visitor, pk: Id) -> Lock:
    return get_or_not_found(locks(user), pk)


def _whole_proposals(user: Visitor) -> QuerySet[Proposal]:
    held = seats(user)
    my_role = Q(role=held.administration.role) if held.administration else Q(pk__in=[])
    for hospital_id, seat in held.hospitals.items():
        my_role |= Q(negotiation__hospital=hospital_id, role=seat.role)
    its_offers = Offer.objects.filter(proposal=OuterRef("pk")).order_by("number")
    within_my_side = Q(side=held.side) & (Q(state=Proposal.State.SHARED) | my_role)
    return (
        Proposal.objects.filter(within_reach(held, "negotiation__hospital"))
        .filter(within_my_side | Exists(its_offers))
        .select_related("negotiation__hospital", "round", "author")
        .annotate(
            # The other side's dates of drafting and sharing are secret, and so is the order they give.
            seen_at=Case(
                When(side=held.side, then=Coalesce("shared_at", "created_at")),
                default=Subquery(its_offers.values("created_at")[:1]),
            )
        )
        .order_by("-seen_at", "id")
    )


def proposals(user: Visitor, whole: bool = False) -> QuerySet[Proposal]:
    """Newest first, ready for `disclose`. Scenarios, results and clauses are loaded only if `whole`."""
    rows = _whole_proposals(user).prefetch_related(
        "offers", Prefetch("endorsements", Endorsement.objects.select_related("user"))
    )
    return rows if whole else rows.defer(*BULKY)


def get_proposal(user: Visitor, pk: Id, *, whole: bool = True) -> Proposal:
    rows = prepared(_whole_proposals, user)
    return get_or_not_found(rows if whole else rows.then("defer", *BULKY), pk)


def get_proposal_to_show(user: Visitor, pk: Id) -> Proposal:
    """Ready for `disclose`. Not for an action, since its offers and endorsements stay as they were read."""
    found = get_or_not_found(prepared(proposals, user, True), pk)
    if found.round_id == found.negotiation.round_id:
        found.negotiation.round = found.round
    return found


def get_proposal_to_edit(user: Visitor, pk: Id) -> Proposal:
    """With the permission to draft, and without the result that the edit replaces."""
    with remembering_seats():
        found = get_or_not_found(prepared(_whole_proposals, user).then("defer", "result"), pk)
        require(user, Permission.DRAFT, found.negotiation.hospital_id).require_side(found.side)
    return found


def offers(user: Visitor) -> QuerySet[Offer]:
    """Each with `seen_acceptances`: the reader's own side's, or everyone's once all agreed."""
    held = seats(user)
    seen = (
        Acceptance.objects.filter(
            Q(role__in=roles_that(Permission.ANSWER, held.side))
            | Q(offer__state__in=[Offer.State.AGREED, Offer.State.DECLINED])
        )
        .select_related("user")
        .order_by("role")
    )
    return (
        Offer.objects.filter(within_reach(held, "negotiation__hospital"))
        .select_related("negotiation__hospital", "proposal__round", "sender")
        .defer(*BULKY_OF_PROPOSAL)
        .prefetch_related("waivers", Prefetch("acceptances", seen, to_attr="seen_acceptances"))
    )


def get_offer(user: Visitor, pk: Id) -> Offer:
    return get_or_not_found(prepared(offers, user), pk)


def offer_on_table(user: Visitor, negotiation: Negotiation) -> Offer | None:
    return prepared(offers, user).filter(negotiation=negotiation, state=Offer.State.OPEN).first()


def last_contracted(user: Visitor, negotiation: Negotiation) -> Proposal | None:
    """The proposal behind the contract in force of the hospital's latest signed year before this one."""
    return (
        prepared(_whole_proposals, user)
        .filter(
            negotiation__hospital=negotiation.hospital_id,
            negotiation__year__lt=negotiation.year,
            round__state=Round.State.SIGNED,
            offers__state=Offer.State.AGREED,
        )
        .order_by("-negotiation__year", "-round__number")
        .first()
    )


def lockable(user: Visitor, negotiation: Negotiation) -> dict[str, dict[str, str]]:
    """Names by code of the `lines` and `services` that both sides know: on record, contracted or offered."""
    hospital = get_hospital(user, negotiation.hospital_id)
    known = {
        "lines": {
            code: row.name or f"{row.service} · {code}" for code, row in last_year(user, negotiation).items()
        },
        "services": {service.code: service.name for service in hospital.services.filter(retired=False)},
    }
    scenarios = list(
        Offer.objects.filter(negotiation=negotiation).values_list("proposal__scenario", flat=True)
    )
    if contracted := last_contracted(user, negotiation):
        scenarios.insert(0, contracted.scenario)
    for scenario in scenarios:
        for group, names in known.items():
            names |= names_in(scenario, group)
    return {group: {code: names[code] for code in sorted(names)} for group, names in known.items()}
