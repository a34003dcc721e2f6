"""The follow-up's money, as it will be settled."""

from decimal import Decimal
from typing import Any

from django import template

from negotiation.access.follow_up.settlements import basis_of, expected_settlement
from negotiation.access.follow_up.years import is_settled
from negotiation.documents.follow_up.settlement_tables import steps_table
from negotiation.follow_up.outlook import Outlook
from negotiation.models import Negotiation
from negotiation.wording.rules import level
from negotiation.wording.settlement import STAGES, verdict

register = template.Library()
register.filter("level", level)
register.filter("is_settled", is_settled)


@register.inclusion_tag("follow_up/settlement/outlook.html", takes_context=True)
def settlement_outlook(
    context: template.Context, negotiation: Negotiation, outlook: Outlook
) -> dict[str, Any]:
    user = context["request"].user
    expected = expected_settlement(user, negotiation, basis_of(user, negotiation, outlook.tally), outlook)
    result, objectives = expected.result, expected.result["quality"]["objectives"]
    return {
        "negotiation": negotiation,
        "expected": expected,
        "stage": STAGES[expected.stage],
        "verdict": verdict(result["balance"], is_expected=expected.stage == "forecast"),
        "steps": steps_table(result),
        "objectives": objectives,
        "some_unmeasured": expected.stage in ("forecast", "returns")
        and len({each["result"] is None for each in objectives}) == 2,
        # It would surprise whoever has just read that the year ends above the contract.
        "does_more_for_less": Decimal(result["done"]) >= Decimal(result["agreed"])
        and Decimal(result["activity_adjustment"]) < 0,
    }
