"""The plan itself: each line's cases, and why they are not its target."""

from html import escape

from django.template.loader import render_to_string
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from negotiation.formatting import number, visible_percent
from negotiation.web.negotiating.results.plan import Plan, Row
from negotiation.wording.plans import describe_protection

MOST_UNSCROLLED = 25


def table(plan: Plan) -> SafeString:
    # Not a loop in the template: thousands of rows are written many times faster this way.
    rows = mark_safe("".join(_row(plan, line) for line in plan.sheet["lines"]))
    return render_to_string(
        "negotiating/results/lines.html",
        {"rows": rows, "is_long": len(plan.sheet["lines"]) > MOST_UNSCROLLED},
    )


def _row(plan: Plan, line: Row) -> str:
    code, name = escape(line["code"]), escape(plan.label(line))
    change = line["plan"] - line["target"]
    gap = visible_percent(line["deviation"], signed=True) if change and line["target"] else ""
    cells = (
        f'<th scope="row">{name}{_extras(plan, line, name)}</th><td class="num">{number(line["target"])}</td>'
        f'<td class="num cases" data-figure="line-{code}">{number(line["plan"])}</td>'
        f'<td class="num">{number(change, signed=True) if change else "–"}</td><td class="num">{gap}</td>'
    )
    reason = escape(plan.reasons.get(line["code"], ""))
    why = f'<tr><td class="reason" colspan="5">{reason}</td></tr>' if reason else ""
    return f'<tbody data-line="{code}"><tr>{cells}</tr>{why}</tbody>'


def _extras(plan: Plan, line: Row, name: str) -> str:
    extras = ""
    if line.get("importance", 1) != 1:
        protection = escape(f"{_('Protection')}: {describe_protection(line['importance'])}")
        extras += f' <span class="badge info">{protection}</span>'
    if url := plan.comment_url("line", line["code"]):
        word = escape(pgettext("verb", "Comment"))
        extras += f' <a class="no-print" href="{escape(url)}" aria-label="{word}: {name}">{word}</a>'
    return extras
