"""The charts of a plan."""

from functools import partial

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from negotiation.formatting import money, number, percent
from negotiation.web.charts import Bar, Chart, LateTable, Series, Table, bar_chart, dot_chart, line_chart
from negotiation.web.charts.figure import shown
from negotiation.web.negotiating.results.plan import Plan, Row, name_of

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
        table=_table_of_lines(plan),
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
        table=_table_of_lines(plan),
    )


def _table_of_lines(plan: Plan) -> Table | LateTable:
    """An edit does not wait for a table that is folded away, nor a page for a very long one."""
    is_short_and_shared = plan.comments_url and len(plan.sheet["lines"]) <= MOST_DOTS
    return lines_table(plan) if is_short_and_shared or not plan.lines_url else LateTable(plan.lines_url)


def lines_table(plan: Plan) -> Table:
    head = [
        pgettext("results", "Line"),
        pgettext("results", "Target"),
        _("Stage 1"),
        _("Stage 2"),
        pgettext("results", "Plan"),
        pgettext("results", "Deviation"),
        pgettext("results", "Amount"),
    ]
    bounds = {"min": pgettext("bound", "min."), "max": pgettext("bound", "max.")}
    rows = [
        [
            plan.label(line),
            number(line["target"]),
            _stage_cell(line, "stage1"),
            _stage_cell(line, "stage2"),
            f"{bounds.get(line['bound'], '')} {number(line['plan'])}".strip(),
            shown(line["deviation"], signed_percent),
            money(line["amount"]),
        ]
        for line in plan.sheet["lines"]
    ]
    links = [plan.comment_url("line", line["code"]) for line in plan.sheet["lines"] if plan.comments_url]
    return Table(_("The plan, line by line"), head, rows, links)


def _stage_cell(line: Row, stage: str) -> str:
    cases = number(line[stage], 1)
    return f"{cases} ({signed_percent(_gap(line, stage))})" if line["target"] else cases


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


def occupancy(plan: Plan) -> list[Chart]:
    of_wards = [pgettext("results", "Ward"), _("Bed-days used"), _("Bed-days available")]
    of_resources = [
        pgettext("results", "Resource"),
        pgettext("results", "Used"),
        pgettext("results", "Available"),
    ]
    wards = _usage(_("Occupancy by ward"), of_wards, plan.sheet["wards"])
    resources = _usage(_("Use of resources"), of_resources, plan.sheet["resources"])
    return [chart for chart in (wards, resources) if chart]


def _usage(title: str, head: list[str], places: list[Row]) -> Chart | None:
    if not places:
        return None
    share = pgettext("results", "Occupancy")
    bars, rows = [], []
    for place in places:
        taken = shown(place["occupancy"], percent)
        note = _("%(share)s, at the limit") % {"share": taken} if place["full"] else taken
        bars.append(Bar(name_of(place), [place["occupancy"]], place.get("max_occupancy", 1), note))
        amounts = [f"{number(place[key])} {place.get('unit', '')}".strip() for key in ("used", "available")]
        rows.append([name_of(place), *amounts, note])
    return bar_chart(
        title,
        heading=head[0],
        series=[share],
        bars=bars,
        show=percent,
        mark_name=pgettext("results", "Limit"),
        table=Table(title, [*head, share], rows),
    )
