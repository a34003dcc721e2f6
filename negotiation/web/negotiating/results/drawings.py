"""The charts of a plan."""

from functools import partial

from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from negotiation.formatting import money, number, percent
from negotiation.web.charts import Bar, Chart, Series, Table, bar_chart, dot_chart, line_chart
from negotiation.web.charts.figure import shown
from negotiation.web.negotiating.results.plan import Plan, Row, name_of
from negotiation.wording.wards import describe_risk, open_bed_days

MOST_DOTS = 30
PROFILE_POINTS = 41

signed_percent = partial(percent, signed=True)


def _gap(line: Row, stage: str) -> float:
    return line[stage] / line["target"] - 1


def deviations(plan: Plan) -> Chart:
    title = _("Each line's deviation from its target")
    if len(plan.aimed_lines) > MOST_DOTS:
        return _profile(plan, title)
    return dot_chart(
        title,
        heading=pgettext("results", "Line"),
        before=_("Stage 1: weighted goals"),
        after=_("Stage 2: evenly spread"),
        rows=[(plan.label(line), _gap(line, "stage1"), _gap(line, "stage2")) for line in plan.aimed_lines],
        show=partial(percent, places=0, signed=True),
        least_step=0.01,
        table=_stages(plan, title),
    )


def _profile(plan: Plan, title: str) -> Chart:
    """Too many lines to name: each stage's deviations, ranked from the deepest cut to the largest rise."""
    last = len(plan.aimed_lines) - 1
    ranks = sorted({round(step * last / (PROFILE_POINTS - 1)) for step in range(PROFILE_POINTS)})
    series = []
    for stage, name in [("stage2", _("Stage 2: evenly spread")), ("stage1", _("Stage 1: weighted goals"))]:
        gaps = sorted(_gap(line, stage) for line in plan.aimed_lines)
        series.append(Series(name, [gaps[rank] for rank in ranks]))
    return line_chart(
        _("%(title)s, from the deepest cut to the largest rise") % {"title": title},
        heading=pgettext("results", "Line"),
        labels=[_("line %(rank)s") % {"rank": number(rank + 1)} for rank in ranks],
        positions=ranks,
        series=series,
        show=partial(percent, places=0, signed=True),
        least_step=0.01,
    )


def _stages(plan: Plan, title: str) -> Table:
    head = [pgettext("results", "Line"), _("Stage 1"), _("Stage 2"), pgettext("results", "Amount")]
    rows = [
        [plan.label(line), _stage_cell(line, "stage1"), _stage_cell(line, "stage2"), money(line["amount"])]
        for line in plan.aimed_lines
    ]
    return Table(title, head, rows)


def _stage_cell(line: Row, stage: str) -> str:
    return f"{number(line[stage], 1)} ({signed_percent(_gap(line, stage))})"


def service_weights(plan: Plan) -> Chart:
    title = _("Weight by service")
    services = [one for one in plan.sheet["services"] if one["weight"] or one["weight_target"]]
    head = [
        pgettext("results", "Service"),
        pgettext("results", "Weight"),
        pgettext("results", "Target"),
        pgettext("results", "Discharges"),
        pgettext("results", "Stays"),
        pgettext("results", "Funding"),
    ]
    rows = [
        [
            name_of(one),
            number(one["weight"], 1),
            shown(one["weight_target"], partial(number, places=1)),
            number(one["discharges"]),
            number(one["stays"]),
            money(one["funding"]),
        ]
        for one in plan.sheet["services"]
    ]
    return bar_chart(
        title,
        heading=head[0],
        series=[pgettext("results", "Plan")],
        bars=[
            Bar(name_of(one), [one["weight"]], one["weight_target"], _weight_note(one)) for one in services
        ],
        show=number,
        mark_name=head[2],
        table=Table(title, head, rows),
    )


def _weight_note(service: Row) -> str:
    weight = number(service["weight"])
    return weight if service["weight_gap"] is None else f"{weight} ({signed_percent(service['weight_gap'])})"


def wards(plan: Plan) -> Chart | None:
    head = [pgettext("results", "Ward"), _("Bed-days used"), _("Bed-days open")]
    bed_days = open_bed_days(plan.scenario)
    places = [ward | {"available": bed_days[ward["code"]]} for ward in plan.sheet["wards"]]
    return _usage(_("Occupancy by ward"), head, places)


def resources(plan: Plan) -> Chart | None:
    head = [pgettext("results", "Resource"), pgettext("results", "Used"), pgettext("results", "Available")]
    return _usage(_("Use of resources"), head, plan.sheet["resources"])


def _usage(title: str, head: list[str], places: list[Row]) -> Chart | None:
    if not places:
        return None
    share, limit = pgettext("results", "Occupancy"), pgettext("results", "Limit")
    bars, rows = [], []
    for place in places:
        taken, most = shown(place["occupancy"], percent), place.get("max_occupancy", 1)
        note = _("%(share)s, at the limit") % {"share": taken} if place["full"] else taken
        risk = describe_risk(place.get("full_risk"))
        bars.append(Bar(name_of(place), [place["occupancy"]], most, note, capfirst(risk) or ""))
        amounts = [f"{number(place[key])} {place.get('unit', '')}".strip() for key in ("used", "available")]
        rows.append([name_of(place), *amounts, percent(most), f"{note}: {risk}" if risk else note])
    table = Table(title, [*head, limit, share], rows)
    return bar_chart(
        title, heading=head[0], series=[share], bars=bars, show=percent, mark_name=limit, table=table
    )


def longer_stays(plan: Plan) -> Table | None:
    """None for the first release's results, which do not have it."""
    known = [ward for ward in plan.sheet["wards"] if "longer_stays" in ward]
    if not known:
        return None
    longer = [percent(case["longer"], 0, signed=True) for case in known[0]["longer_stays"]]
    rows = [
        [name_of(ward), percent(ward["max_occupancy"]), *map(_longer_cell, ward["longer_stays"])]
        for ward in known
    ]
    head = [pgettext("results", "Ward"), pgettext("results", "Limit"), *longer]
    return Table(_("If stays run longer"), head, rows)


def _longer_cell(case: Row) -> str:
    share = shown(case["occupancy"], percent)
    return _("%(share)s, overflows") % {"share": share} if case["overflows"] else share
