"""From a file that has been read to the drafts of its months: all of them, or none."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import NamedTuple
from uuid import UUID

from django.db import transaction
from django.utils.translation import gettext as _

from negotiation import formatting
from negotiation.access import Permission
from negotiation.access.follow_up.returns import current_figures
from negotiation.actions.follow_up.entries import MAX_CASES, MAX_SUM, PLACES, check_month
from negotiation.actions.follow_up.matching import Group, Matcher
from negotiation.actions.follow_up.returns import put_draft, take_year
from negotiation.actions.hospitals.imports.encrypted_files import EncryptedUpload
from negotiation.actions.hospitals.imports.outcome import Outcome
from negotiation.actions.hospitals.imports.uploads import conclude, start_import
from negotiation.errors import Invalid, NotFound
from negotiation.follow_up.agreed import WEIGHT_KINDS, Agreed
from negotiation.follow_up.cumulative import last_month_of
from negotiation.follow_up.figures import UNCODED, Entry, loaded, merged, months_begun
from negotiation.models import Kind, Negotiation, User
from negotiation.models.follow_up.returns import ReturnDraft, Source
from negotiation.models.hospitals.imports import Catalogue, Import
from negotiation.sheets.hospitals.reading import Activity, Sum
from negotiation.wording.follow_up import month_list, month_name

# Services times DRGs: several times what the largest hospital has in a month.
MAX_ENTRIES = 20_000


class Period(NamedTuple):
    first: int
    last: int


UNDATED = Period(0, 0)


class Contents(NamedTuple):
    """What a file holds for one contract."""

    periods: dict[Period, list[Entry]]
    # Cases that are left out: by year, and by month that has not begun.
    other_years: dict[str, int]
    future: dict[int, int]


def contents_of(outcome: Outcome, year: int) -> Contents:
    found, begun = Contents(defaultdict(list), defaultdict(int), defaultdict(int)), months_begun(year)
    for its_year, period, entry in _dated_entries(outcome):
        if its_year and its_year != str(year):
            found.other_years[its_year] += entry.cases
        elif period.last > begun:
            found.future[period.last] += entry.cases
        else:
            found.periods[period].append(entry)
    return Contents(dict(sorted(found.periods.items())), dict(found.other_years), dict(found.future))


def _dated_entries(outcome: Outcome) -> Iterable[tuple[str, Period, Entry]]:
    for year, month, *row in outcome.typed:
        yield year, Period(month, month), loaded([row])[0]
    activity = outcome.activity or Activity()
    for item in [*activity.sums, *activity.non_inpatient]:
        yield item.year, Period(item.since, item.month), _entry(item)
    for item in activity.uncoded:
        stays = _exact(item.stays) or None
        yield (
            item.year,
            Period(item.since, item.month),
            Entry("", item.service, "", UNCODED, item.discharges, None, stays),
        )


def _entry(item: Sum) -> Entry:
    entry = Entry("", item.service, item.drg, item.kind, item.discharges)
    return (
        entry._replace(weight=_exact(item.weight), stays=_exact(item.stays))
        if item.kind in WEIGHT_KINDS
        else entry
    )


def _exact(figure: float) -> Decimal:
    return Decimal(f"{figure:.{PLACES}f}")


def start_returns(
    *,
    actor: User,
    negotiation: Negotiation,
    file: EncryptedUpload,
    catalogue: Catalogue | None = None,
    key: UUID | None = None,
) -> Import:
    # Apart, so that the year is not locked while a large file is stored. Confirming checks again.
    with transaction.atomic():
        take_year(actor, negotiation, Permission.KEEP_DATA)
    return start_import(
        actor=actor,
        hospital=negotiation.hospital,
        subject=Import.Subject.RETURNS,
        negotiation=negotiation,
        file=file,
        catalogue=catalogue,
        key=key,
    )


def matcher_for(negotiation: Negotiation, agreed: Agreed, outcome: Outcome) -> Matcher:
    return Matcher(negotiation.hospital, agreed, outcome.activity or Activity(), outcome.inquiry.answers)


@transaction.atomic
def confirm_returns(
    *,
    actor: User,
    upload: Import,
    revision: int,
    period: Period | None = None,
    lines: Mapping[Group, str] | None = None,
) -> list[ReturnDraft]:
    """`period` is that of figures with no date, or else replaces the file's only one.

    A month keeps what the file does not speak of, such as its outpatients. One that is as it was sent
    gets no draft.
    """
    if upload.negotiation is None:
        raise NotFound()
    seat, negotiation, agreed = take_year(actor, upload.negotiation, Permission.KEEP_DATA)
    outcome = conclude(actor, upload, revision)
    matcher = matcher_for(negotiation, agreed, outcome)
    matcher.choose(lines or {})
    months = {month: loaded(each.entries) for month, each in current_figures(actor, negotiation).items()}
    new: dict[int, list[Entry]] = defaultdict(list)
    periods = _dated(contents_of(outcome, negotiation.year).periods, period, negotiation)
    for span in sorted(periods, key=lambda span: span.last):
        own = _own_figures(agreed, span, merged(map(matcher.matched, periods[span])), months)
        new[span.last] = _checked(merged([*new[span.last], *own]))
        topics = set(map(agreed.topic, [*new[span.last], *map(matcher.matched, periods[span])]))
        kept = [entry for entry in months.get(span.last, []) if agreed.topic(entry) not in topics]
        months[span.last] = [*new[span.last], *kept]
    drafts = (put_draft(seat, negotiation, month, months[month], Source.FILE) for month in new)
    return [draft for draft in drafts if draft]


def _dated(
    periods: dict[Period, list[Entry]], chosen: Period | None, negotiation: Negotiation
) -> dict[Period, list[Entry]]:
    if not periods:
        message = _("The file has no activity in the months of %(year)s that have begun.")
        raise Invalid.at("file", "no_activity", message % {"year": negotiation.year})
    if chosen is None:
        if UNDATED in periods:
            raise Invalid.at("month", "required", _("The file does not say which month it is of. Choose it."))
        return periods
    check_month(negotiation, chosen.last)
    if len(periods) == 1:
        return {chosen: next(iter(periods.values()))}
    undated = periods.pop(UNDATED, [])
    return periods | {chosen: [*periods.get(chosen, []), *undated]} if undated else periods


def _own_figures(
    agreed: Agreed, span: Period, entries: list[Entry], months: Mapping[int, list[Entry]]
) -> list[Entry]:
    earlier = range(span.first, span.last)
    if not earlier:
        return entries
    names = {"months": month_list([*earlier, span.last]), "month": month_name(span.last)}
    topics = {agreed.topic(entry) for entry in entries if agreed.shares_of(entry)}
    if lacking := [m for m in earlier if m not in months or topics - set(map(agreed.topic, months[m]))]:
        message = _(
            "These figures add up %(months)s. "
            "To work out those of %(month)s, first give those of %(lacking)s."
        )
        raise Invalid.at(
            "file", "earlier_months_missing", message % (names | {"lacking": month_list(lacking)})
        )
    own = last_month_of(agreed, entries, (entry for month in earlier for entry in months[month]))
    if short := next((entry for entry in own if entry.cases < 0), None):
        message = _(
            "For %(line)s, the file has fewer cases in %(months)s than the months before %(month)s already "
            "have. Correct those months first, or check that the figures are cumulative."
        )
        line = agreed.line_of(short)
        if line and line.kind == Kind.SINGULAR and not any(e.drg or e.line == line.code for e in entries):
            message = _(
                "The months before %(month)s count %(line)s apart, and this file does not, so they cannot be "
                "subtracted from it. Give %(month)s's own figures, or a file with DRGs."
            )
        raise Invalid.at(
            "file", "fewer_than_before", message % (names | {"line": line.name if line else short.label})
        )
    return own


def _checked(entries: list[Entry]) -> list[Entry]:
    if len(entries) > MAX_ENTRIES:
        message = _("A month may have %(limit)s combinations of service and DRG at most.")
        raise Invalid.at("file", "too_many", message % {"limit": formatting.number(MAX_ENTRIES)})
    if any(e.cases > MAX_CASES or max(e.weight or 0, e.stays or 0) > MAX_SUM for e in entries):
        message = _("These figures are too large for one month. Check how the columns are read.")
        raise Invalid.at("file", "out_of_range", message)
    return entries
