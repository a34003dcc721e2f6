"""Settlement rules in words, and what they are worth on a plan."""

from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from negotiation import access, formatting
from negotiation.access.negotiating.in_force import left_to_settlement
from negotiation.documents.negotiating import rules as wording
from negotiation.models import Negotiation, Proposal, User
from negotiation.web import charts
from negotiation.wording.goals import names_in
from negotiation.wording.rules import share
from optimizer.settlement.rules import Rules
from optimizer.settlement.what_if import Outcome, what_if


def rules_context(
    user: User, negotiation: Negotiation, rules: Rules, proposal: Proposal | None = None
) -> dict[str, Any]:
    """For the templates in negotiating/rules/. With no proposal, the likeliest plan stands in."""
    plan = proposal or likeliest_plan(user, negotiation)
    clauses, language = (proposal or negotiation.round).clauses, (proposal or negotiation).round.language
    return {
        "paragraphs": wording.rule_paragraphs(rules, names_in(plan.scenario, "lines") if plan else {}),
        "quality": wording.quality_paragraph(rules),
        "objectives": wording.objectives_table(rules),
        "check_clause": not wording.has_default_payment_clause(clauses, rules, language),
        "plan": plan,
        "worth": worth(user, negotiation, plan, {_("Balance"): rules}) if plan and plan.is_solved else None,
    }


def likeliest_plan(user: User, negotiation: Negotiation) -> Proposal | None:
    """The latest offer, or else the reader's latest solved proposal, or else last year's contract."""
    offer = access.offers(user).filter(negotiation=negotiation).prefetch_related(None).last()
    solved = access.proposals(user, whole=True).filter(negotiation=negotiation).exclude(total=None)
    found = solved.filter(pk=offer.proposal_id) if offer else solved
    return found.first() or access.last_contracted(user, negotiation)


def worth(user: User, negotiation: Negotiation, plan: Proposal, versions: dict[str, Rules]) -> dict[str, Any]:
    """A chart and a table of how the year would close, under one set of rules or under two."""
    # Last year's contract may stand in for a plan, but its payments do not.
    unpaid = left_to_settlement(user, plan) if plan.negotiation_id == negotiation.pk else Decimal(0)
    # Without quality at stake one case is missing, and then nothing is lost.
    outcomes = [what_if(plan.result["contract"], rules, unpaid) for rules in versions.values()]
    longest = max(outcomes, key=len)
    [as_agreed] = [each for each in longest if (each.case, each.change) == ("even", 0)]
    cases = list(zip(*(each + [as_agreed] * (len(longest) - len(each)) for each in outcomes), strict=True))
    labels = [_label(outcome) for outcome in longest]
    title = _("Paid to the hospital (+) or paid back by it (−) at the settlement")
    chart = charts.bar_chart(
        title,
        heading=_("If the year ends"),
        series=list(versions),
        bars=[
            charts.Bar(label, [each.balance for each in case])
            for label, case in zip(labels, cases, strict=True)
        ],
        show=lambda value: formatting.money(value, 0, signed=True),
    )
    finals = (
        [_("Final payment")] if len(versions) == 1 else [f"{_('Final payment')}: {each}" for each in versions]
    )
    rows = [
        [label, formatting.money(case[0].done, 0), *(formatting.money(each.due, 0) for each in case)]
        for label, case in zip(labels, cases, strict=True)
    ]
    head = [_("If the year ends"), _("Work done is worth"), *finals]
    table = charts.Table(_("Final payment"), head, rows)
    return {"chart": chart.without_table(), "table": table, "unpaid": unpaid}


def _label(outcome: Outcome) -> str:
    size = {"share": share(abs(outcome.change))}
    if outcome.case == "swap":
        return _("Medical +%(share)s, surgical −%(share)s") % size
    if outcome.case == "no_quality":
        return _("As agreed, all quality missed")
    if not outcome.change:
        return _("As agreed")
    return (_("%(share)s above") if outcome.change > 0 else _("%(share)s below")) % size
