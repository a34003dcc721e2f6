"""Saving a year's activity: all of it or none, in place of the last import of that year."""

from collections import Counter, defaultdict
from collections.abc import Callable

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from negotiation import formatting
from negotiation.actions import inputs
from negotiation.actions.hospitals.hospital_data import drgs_of, take_hospital
from negotiation.actions.hospitals.imports.placing import Choices, place_services, single_out
from negotiation.actions.hospitals.imports.uploads import conclude
from negotiation.actions.messages.audit import record
from negotiation.errors import Invalid, NotFound
from negotiation.models import (
    INPATIENT_KINDS,
    Audience,
    Hospital,
    Kind,
    PastActivity,
    Procedure,
    Service,
    User,
)
from negotiation.models.hospitals.imports import Import
from negotiation.sheets.hospitals.lines import Line, SingledOut, build_lines
from negotiation.sheets.hospitals.reading import Activity
from optimizer.plan.validation import MAX_ENTRIES

MAX_LINES = MAX_ENTRIES["lines"]
MAX_CASES = 50_000_000


@transaction.atomic
def confirm_activity(*, actor: User, upload: Import, revision: int, choices: Choices) -> list[PastActivity]:
    """`revision` is that of the preview that the actor saw."""
    renamed = {
        f"service.{code}": s.code if s and s.code != code else "" for code, s in choices.services.items()
    }
    activity = conclude(actor, upload, revision, renamed).activity
    if activity is None or upload.hospital is None:
        raise NotFound()
    return store_activity(actor=actor, hospital=upload.hospital, activity=activity, choices=choices)


@transaction.atomic
def store_activity(
    *, actor: User, hospital: Hospital, activity: Activity, choices: Choices
) -> list[PastActivity]:
    seat = take_hospital(actor, hospital)
    year = inputs.year(choices.year)
    services = place_services(hospital, activity, choices)
    singled_out = single_out(hospital, activity, choices)
    renamed = {code: service.code for code, service in services.items()}
    lines = build_lines(activity, by_drg=choices.by_drg, procedures=singled_out, renamed=renamed)
    rows = _rows(hospital, year, lines, singled_out, {service.code: service for service in services.values()})
    _carry_over(hospital, year, rows)
    _replaced(hospital, year, activity).delete()
    _check(rows, list(hospital.past_activity.filter(year=year).values_list("code", flat=True)))
    PastActivity.objects.bulk_create(rows, batch_size=500)
    count = sum(row.cases for row in rows)
    record(seat, "activity_imported", audience=Audience.HOSPITAL, hospital=hospital, year=year, count=count)
    return rows


def _rows(
    hospital: Hospital,
    year: int,
    lines: list[Line],
    singled_out: list[SingledOut],
    services: dict[str, Service],
) -> list[PastActivity]:
    procedures = {procedure.code: procedure for procedure in hospital.procedures.select_related("service")}
    prices = {procedure.code: procedure.price for procedure in singled_out}
    new = [
        Procedure(
            hospital=hospital,
            code=line.code,
            name=line.name,
            service=services[line.service],
            drgs=list(line.drgs),
            price=prices[line.code],
        )
        for line in lines
        if line.kind == Kind.SINGULAR and line.code not in procedures
    ]
    procedures |= {procedure.code: procedure for procedure in Procedure.objects.bulk_create(new)}
    return [
        PastActivity(
            hospital=hospital,
            year=year,
            code=line.code,
            name=line.name,
            service=procedures[line.code].service if line.kind == Kind.SINGULAR else services[line.service],
            kind=line.kind,
            cases=line.discharges,
            weight=line.weight,
            stays=line.stays,
            months=list(line.months),
            imported=True,
        )
        for line in lines
    ]


def _replaced(hospital: Hospital, year: int, activity: Activity) -> QuerySet[PastActivity]:
    """A singled-out line typed by hand stays, unless its DRGs are in the file and would count twice."""
    in_file = [p.code for p in hospital.procedures.all() if set(drgs_of(p)) & activity.drg_names.keys()]
    singled_out = Q(kind=Kind.SINGULAR) & (Q(imported=True) | Q(code__in=in_file))
    return hospital.past_activity.filter(Q(kind__in=[Kind.MEDICAL, Kind.SURGICAL]) | singled_out, year=year)


def _carry_over(hospital: Hospital, year: int, rows: list[PastActivity]) -> None:
    """No file has a case's use of resources: that comes from this year's lines, or the last year's."""
    earlier = hospital.past_activity.filter(year__lte=year, kind__in=INPATIENT_KINDS)
    latest = earlier.order_by("-year").values_list("year", flat=True).first()
    former = {line.code: line for line in earlier.filter(year=latest or year)}
    usual_uses = _usual_uses(list(former.values()))
    for row in rows:
        same = former.get(row.code)
        if same and same.kind == row.kind:
            row.uses, row.name = same.uses, same.name or row.name
            row.price = same.price if same.year == year else None
        elif row.kind != Kind.SINGULAR:
            row.uses = usual_uses(row)


def _usual_uses(lines: list[PastActivity]) -> Callable[[PastActivity], dict[str, float]]:
    """The mean of a service's lines of one kind, which outlives a change from lines by service to by DRG."""
    cases: Counter[tuple[object, str]] = Counter()
    used: dict[tuple[object, str], dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for line in lines:
        cases[line.service_id, line.kind] += line.cases
        for resource, use in line.uses.items():
            used[line.service_id, line.kind][resource] += float(use) * line.cases

    def of(row: PastActivity) -> dict[str, float]:
        group = row.service_id, row.kind
        return {resource: round(total / cases[group], 4) for resource, total in used[group].items() if total}

    return of


def _check(rows: list[PastActivity], kept_codes: list[str]) -> None:
    if len(rows) + len(kept_codes) > MAX_LINES:
        message = _(
            "That would be %(count)s lines, and a scenario takes %(limit)s at most. Choose lines by service."
        )
        counts = {
            "count": formatting.number(len(rows) + len(kept_codes)),
            "limit": formatting.number(MAX_LINES),
        }
        raise Invalid.at("by_drg", "too_many_lines", message % counts)
    if sum(row.cases for row in rows) > MAX_CASES:
        message = _(
            "No hospital has more than %(limit)s discharges. Check which column is read as the count."
        )
        raise Invalid.at("file", "out_of_range", message % {"limit": formatting.number(MAX_CASES)})
    codes = Counter([*kept_codes, *(row.code for row in rows)])
    if repeated := [code for code, count in codes.items() if count > 1]:
        message = _(
            "Another line of this year has the code %(code)s. Remove it from the hospital's data first."
        )
        raise Invalid.at("year", "duplicate", message % {"code": repeated[0]})
