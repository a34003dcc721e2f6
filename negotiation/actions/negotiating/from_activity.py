"""A first proposal, made from what the hospital did in an earlier year."""

import math
from collections import defaultdict
from collections.abc import Mapping
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Decimal
from uuid import UUID

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from negotiation import access, formatting
from negotiation.access import Permission
from negotiation.access.follow_up.years import outlook
from negotiation.actions.negotiating import drafts
from negotiation.actions.negotiating.amendment_scenarios import carried_over
from negotiation.actions.negotiating.basis import capacity_of
from negotiation.actions.negotiating.conditions import Document
from negotiation.defaults import NEW_DRAFT, USUAL_BAND
from negotiation.errors import Conflict, Invalid
from negotiation.follow_up.figures import Figures
from negotiation.models import (
    INPATIENT_KINDS,
    Hospital,
    Kind,
    Negotiation,
    PastActivity,
    Procedure,
    Proposal,
    User,
)
from negotiation.models.negotiating.proposals import DraftBasis

GROWTH_RANGE = (Decimal("-0.9"), Decimal(2))
BAND_RANGE = (Decimal(0), Decimal(1))
MAX_WAITING = 1_000_000
_MEAN = Decimal("0.0001")


def draft_from_activity(
    *,
    actor: User,
    negotiation: Negotiation,
    year: int,
    growth: Decimal = Decimal(0),
    band: Decimal = USUAL_BAND,
    waiting_list: Mapping[str, int] | None = None,
    title: str = "",
    key: UUID | None = None,
) -> Proposal:
    """`growth` and `band` are fractions. `waiting_list` gives cases to add, by line code."""
    access.require(actor, Permission.DRAFT, negotiation.hospital_id)
    negotiation = access.get_negotiation(actor, negotiation.pk)
    title = title or _("From the activity of %(year)s") % {"year": year}
    growth, band = _fraction(growth, "growth", GROWTH_RANGE), _fraction(band, "band", BAND_RANGE)
    tables = _checked_tables(negotiation.hospital, year, growth, band, waiting_list or {})
    recipe = {
        "year": year,
        "usual_year": usual_year(activity_years(negotiation.hospital) or [year], negotiation),
        "growth": str(growth),
        "band": str(band),
        "waiting_list": {code: int(cases) for code, cases in (waiting_list or {}).items()},
    }
    return drafts.create_draft(
        actor=actor,
        negotiation=negotiation,
        title=title,
        scenario=_scenario(negotiation, tables),
        key=key,
        basis=DraftBasis(tables=tables, recipe=recipe),
    )


def activity_years(hospital: Hospital) -> list[int]:
    """Those that a proposal can start from, the latest first."""
    inpatient = hospital.past_activity.filter(kind__in=INPATIENT_KINDS, service__retired=False, cases__gt=0)
    return list(inpatient.order_by("-year").values_list("year", flat=True).distinct())


def usual_year(years: list[int], negotiation: Negotiation) -> int:
    return next((year for year in years if year < negotiation.year), years[-1])


def planned_activity(hospital: Hospital, year: int) -> QuerySet[PastActivity]:
    """The lines that a proposal starts from."""
    return hospital.past_activity.filter(year=year, service__retired=False).select_related("service__ward")


def _fraction(value: Decimal, path: str, allowed: tuple[Decimal, Decimal]) -> Decimal:
    value = Decimal(str(value))
    if not (value.is_finite() and allowed[0] <= value <= allowed[1]):
        least, most = (formatting.percent(limit, 0) for limit in allowed)
        message = _("This must lie between %(least)s and %(most)s.") % {"least": least, "most": most}
        raise Invalid.at(path, "out_of_range", message)
    return value


def scenario_from_activity(
    negotiation: Negotiation, year: int, growth: Decimal, band: Decimal, waiting_list: Mapping[str, int]
) -> Document:
    return _scenario(negotiation, _checked_tables(negotiation.hospital, year, growth, band, waiting_list))


def _scenario(negotiation: Negotiation, tables: Document) -> Document:
    name = f"{negotiation.hospital.name} {negotiation.year}"
    return {"format": 1, "name": name, **priced(tables, negotiation), **NEW_DRAFT}


def _checked_tables(
    hospital: Hospital, year: int, growth: Decimal, band: Decimal, waiting_list: Mapping[str, int]
) -> Document:
    past = list(planned_activity(hospital, year))
    _check_waiting_list(waiting_list, past)
    tables = tables_of(hospital, past, growth, band, waiting_list)
    if not _inpatient(tables["lines"]):
        message = _("The hospital's data has no inpatient activity for %(year)s.") % {"year": year}
        raise Invalid.at("year", "no_activity", message)
    return tables


def tables_of(
    hospital: Hospital,
    past: list[PastActivity],
    growth: Decimal,
    band: Decimal,
    waiting_list: Mapping[str, int],
) -> Document:
    """The part of a scenario that comes from the hospital's data alone."""
    procedures = {procedure.code: procedure for procedure in hospital.procedures.all()}
    lines = [_line(row, procedures.get(row.code)) | _volumes(row, growth, band, waiting_list) for row in past]
    tables, weights = capacity_of(hospital), _weight_targets(_inpatient(lines))
    for service in tables["services"]:
        service["weight_target"] = weights.get(service["code"], 0.0)
    return tables | {"lines": lines}


def priced(tables: Document, negotiation: Negotiation) -> Document:
    """With the Administration's prices, and the goals that the targets reach at them."""
    prices, fixed = _prices(negotiation), negotiation.round.line_prices
    lines = [
        line | {"price": fixed.get(line["code"], line["price"])} if "price" in line else line
        for line in tables["lines"]
    ]
    inpatient = _inpatient(lines)
    return tables | {
        "prices": {kind: str(price) for kind, price in prices.items()},
        "lines": lines,
        "goals": {"budget": str(_cost(lines, prices)), **(_means(inpatient) if inpatient else {})},
    }


def _inpatient(lines: list[Document]) -> list[Document]:
    return [line for line in lines if line["kind"] in INPATIENT_KINDS and line["target"]]


def _check_waiting_list(waiting_list: Mapping[str, int], past: list[PastActivity]) -> None:
    with_history = {row.code for row in past if row.cases or row.kind not in INPATIENT_KINDS}
    for code, cases in waiting_list.items():
        if cases and code not in with_history:
            message = _("Line %(code)s has no activity in that year, so its weight and stay are not known.")
            raise Invalid.at(f"waiting_list.{code}", "unknown", message % {"code": code})
        if not 0 <= cases <= MAX_WAITING or cases % 1:
            message = _("This must be a whole number from 0 to %(most)s.") % {
                "most": formatting.number(MAX_WAITING)
            }
            raise Invalid.at(f"waiting_list.{code}", "out_of_range", message)


def _volumes(row: PastActivity, growth: Decimal, band: Decimal, waiting_list: Mapping[str, int]) -> Document:
    grown = (row.cases * (1 + growth)).quantize(Decimal(1), ROUND_HALF_UP)
    target = int(grown) + int(waiting_list.get(row.code, 0))
    return {"target": target, "min": math.floor(target * (1 - band)), "max": math.ceil(target * (1 + band))}


def _line(row: PastActivity, procedure: Procedure | None) -> Document:
    line: Document = {"code": row.code, "name": row.name, "service": row.service.code, "kind": row.kind}
    if row.uses:
        line["uses"] = {resource: float(use) for resource, use in row.uses.items()}
    if row.kind in INPATIENT_KINDS:
        for name, total in (("mean_weight", row.weight), ("mean_stay", row.stays)):
            line[name] = float((total / max(row.cases, 1)).quantize(_MEAN, ROUND_HALF_UP))
    if row.kind == Kind.SINGULAR and procedure:
        line |= {"name": procedure.name, "drgs": procedure.drgs, "price": str(procedure.price)}
    if row.price is not None:
        line["price"] = str(row.price)
    return line


def _total(lines: list[Document], figure: str) -> Decimal:
    return sum((Decimal(str(line[figure])) * line["target"] for line in lines), Decimal(0))


def _prices(negotiation: Negotiation) -> dict[str, Decimal]:
    return {"medical": negotiation.round.medical_price, "surgical": negotiation.round.surgical_price}


def _weight_targets(inpatient: list[Document]) -> dict[str, float]:
    lines_of = defaultdict(list)
    for line in inpatient:
        lines_of[line["service"]].append(line)
    return {
        service: float(_total(lines, "mean_weight").quantize(Decimal("0.01"), ROUND_FLOOR))
        for service, lines in lines_of.items()
    }


def _means(inpatient: list[Document]) -> Document:
    """Rounded so that the targets themselves meet both goals."""
    cases = sum(line["target"] for line in inpatient)
    return {
        "mean_weight": float((_total(inpatient, "mean_weight") / cases).quantize(_MEAN, ROUND_FLOOR)),
        "mean_stay": float((_total(inpatient, "mean_stay") / cases).quantize(_MEAN, ROUND_CEILING)),
    }


def _cost(lines: list[Document], prices: dict[str, Decimal]) -> Decimal:
    """What the targets cost, to the euro above, whichever way the contract rounds its weight units."""
    cost = _total([line for line in lines if "price" in line], "price")
    for kind, price in prices.items():
        units = _total([line for line in lines if line["kind"] == kind], "mean_weight")
        cost += price * max(units, units.quantize(Decimal("0.01"), ROUND_HALF_UP))
    return cost.quantize(Decimal(1), ROUND_CEILING)


def draft_from_returns(
    *, actor: User, negotiation: Negotiation, title: str = "", key: UUID | None = None
) -> Proposal:
    """The last contract, with what was really done under it as targets. Months not yet in are forecast."""
    access.require(actor, Permission.DRAFT, negotiation.hospital_id)
    negotiation = access.get_negotiation(actor, negotiation.pk)
    contracted = access.last_contracted(actor, negotiation)
    year = contracted and outlook(actor, contracted.negotiation)
    if not (contracted and year and year.tally.months_in):
        raise Conflict("no_returns", _("The hospital's last contract has no monthly returns."))
    # What was never reported is unknown, not zero.
    unknown = year.tally.unreported if year.tally.complete else {}
    ends = {each.code: each for each in year.lines}
    scenario = carried_over(contracted)
    for line in scenario["lines"]:
        end = ends[line["code"]]
        _follow_outturn(line, int(end.agreed if line["code"] in unknown else end.forecast), end.so_far)
        if "price" in line:
            line["price"] = negotiation.round.line_prices.get(line["code"], line["price"])
    _reset_goals(scenario, negotiation)
    title = title or _("From what was done in %(year)s") % {"year": contracted.negotiation.year}
    return drafts.create_draft(actor=actor, negotiation=negotiation, title=title, scenario=scenario, key=key)


def _follow_outturn(line: Document, cases: int, done: Figures) -> None:
    """The bounds keep their proportion to the target."""
    before = line["target"]
    least, most = (cases * line[bound] / before if before else cases for bound in ("min", "max"))
    line |= {"target": cases, "min": min(math.floor(least), cases), "max": max(math.ceil(most), cases)}
    if line["kind"] in INPATIENT_KINDS and done.cases:
        for name, total in (("mean_weight", done.weight), ("mean_stay", done.stays)):
            line[name] = float((total / done.cases).quantize(_MEAN, ROUND_HALF_UP))


def _reset_goals(scenario: Document, negotiation: Negotiation) -> None:
    """To the levels that the new targets reach."""
    inpatient = _inpatient(scenario["lines"])
    if not inpatient:
        raise Conflict("no_returns", _("The hospital's returns hold no inpatient activity."))
    weights = _weight_targets(inpatient)
    for service in scenario["services"]:
        service["weight_target"] = weights.get(service["code"], 0.0)
    fixed = sum(Decimal(each["amount"]) for each in scenario.get("fixed_amounts", []))
    scenario["goals"] = {
        "budget": str(_cost(scenario["lines"], _prices(negotiation)) + fixed),
        **_means(inpatient),
    }
