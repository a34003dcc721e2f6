"""A signed contract's year, so far and as it will end. Only what was sent counts, so both sides see one."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from uuid import UUID

from negotiation.access.follow_up.returns import current_figures, latest_returns
from negotiation.access.negotiating.in_force import InForce, contract_in_force, contracts_in_force
from negotiation.access.roles import Visitor
from negotiation.errors import NotFound
from negotiation.follow_up.agreed import Agreed
from negotiation.follow_up.figures import loaded
from negotiation.follow_up.grid import GridRow, grid_of
from negotiation.follow_up.outlook import History, Outlook
from negotiation.follow_up.tally import Tally
from negotiation.models import Agreement, Negotiation, PastActivity
from negotiation.models.follow_up.returns import MonthlyReturn

# As many as the forecast uses.
PAST_YEARS = 3


def get_in_force(user: Visitor, negotiation: Negotiation) -> InForce:
    in_force = contract_in_force(user, negotiation)
    if in_force is None:
        raise NotFound()
    return in_force


def is_settled(negotiation: Negotiation) -> bool:
    return negotiation.agreements.filter(kind=Agreement.Kind.SETTLEMENT, contract__isnull=False).exists()


def year_so_far(user: Visitor, negotiation: Negotiation) -> Tally:
    agreed = Agreed(get_in_force(user, negotiation).proposal)
    return Tally(agreed, negotiation.year, latest_returns(user).filter(negotiation=negotiation))


def month_grid(user: Visitor, negotiation: Negotiation, month: int) -> tuple[list[GridRow], str]:
    """The rows to fill in, and the id of the draft or return that they show, if any."""
    agreed, current = (
        Agreed(get_in_force(user, negotiation).proposal),
        current_figures(user, negotiation).get(month),
    )
    return grid_of(agreed, loaded(current.entries if current else [])), str(current.pk) if current else ""


def outlook(user: Visitor, negotiation: Negotiation, up_to: int = 12) -> Outlook:
    """From the returns of the months up to that one."""
    for _negotiation_id, found in outlooks_of(user, [negotiation], up_to):
        return found
    raise NotFound()


def reportable(user: Visitor, negotiation: Negotiation, month: int | None) -> Outlook | None:
    """As of that month, or of the latest one sent. None if there is no return by then."""
    sent = latest_returns(user).filter(negotiation=negotiation, month__lte=month or 12)
    latest = sent.values_list("month", flat=True).last()
    return outlook(user, negotiation, month or latest) if latest else None


def outlooks_of(
    user: Visitor, negotiations: Sequence[Negotiation], up_to: int = 12
) -> Iterator[tuple[UUID, Outlook]]:
    """Of the signed ones, which are all of one year, in a fixed number of queries."""
    in_force = contracts_in_force(user, negotiations)
    signed = [negotiation for negotiation in negotiations if negotiation.pk in in_force]
    if not signed:
        return
    year, hospitals = signed[0].year, [negotiation.hospital_id for negotiation in signed]
    sent: dict[tuple[UUID, int], list[MonthlyReturn]] = defaultdict(list)
    years = {
        pk: (hospital_id, its_year)
        for pk, hospital_id, its_year in Negotiation.objects.filter(
            hospital__in=hospitals, year__range=(year - PAST_YEARS, year)
        ).values_list("pk", "hospital", "year")
    }
    for one in latest_returns(user).filter(negotiation__in=years).order_by():
        sent[years[one.negotiation_id]].append(one)
    imported = _imported_months(hospitals, year)
    for negotiation in signed:
        agreed, hospital_id = Agreed(in_force[negotiation.pk].proposal), negotiation.hospital_id
        past = [Tally(agreed, each, sent[hospital_id, each]) for each in range(year - PAST_YEARS, year)]
        tally = Tally(agreed, year, sent[hospital_id, year], up_to)
        yield negotiation.pk, Outlook(tally, _history(imported[hospital_id], past))


def _imported_months(hospitals: list[UUID], year: int) -> dict[UUID, dict[str, dict[int, list[int | None]]]]:
    found: dict[UUID, dict[str, dict[int, list[int | None]]]] = defaultdict(lambda: defaultdict(dict))
    rows = PastActivity.objects.filter(hospital__in=hospitals, year__range=(year - PAST_YEARS, year - 1))
    for hospital_id, code, its_year, months in rows.order_by().values_list(
        "hospital", "code", "year", "months"
    ):
        if months:
            found[hospital_id][code][its_year] = months
    return found


def _history(imported: dict[str, dict[int, list[int | None]]], past: list[Tally]) -> History:
    """Past returns, read in today's lines. An imported year stands in where they are not whole."""
    for tally in past:
        for code in tally.agreed.lines if tally.months_in else ():
            months = [figures.cases if figures else None for figures in tally.months_of(code)]
            if any(months) and (None not in months or tally.year not in imported[code]):
                imported[code][tally.year] = months
    return imported
