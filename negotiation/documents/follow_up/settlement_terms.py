"""The terms of a settlement: every figure, and all that the figures were taken from."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any

from django.utils import timezone, translation

from negotiation.documents.amounts import in_words
from negotiation.documents.negotiating.amendment_terms import citation, signed_before
from negotiation.documents.negotiating.rules import clause_wording, has_default_payment_clause
from negotiation.documents.signing.particulars import parties_terms
from negotiation.documents.signing.terms import Terms
from negotiation.follow_up.tally import Tally
from negotiation.models import Agreement, Proposal
from negotiation.models.base import Record
from negotiation.wording.goals import names_in
from optimizer.settlement.steps import as_strings

FORMAT = 1


def settlement_terms(
    in_force: Proposal,
    tally: Tally,
    result: dict[str, Any],
    *,
    earlier: Iterable[Agreement],
    payments: Sequence[Decimal],
    paid_reason: str,
    results: Mapping[str, Any],
) -> Terms:
    """`earlier` are the settlements that came to nothing."""
    language = str(in_force.round.language)
    names, rules = names_in(in_force.scenario, "lines"), in_force.settlement_rules
    with translation.override(language):
        wording = clause_wording(rules, names).split("\n\n")
        parties = parties_terms(in_force.negotiation)
    terms = {
        "format": FORMAT,
        "kind": Agreement.Kind.SETTLEMENT.value,
        "language": language,
        **parties,
        "follows": list(map(citation, signed_before(in_force.negotiation_id, in_force.round.number + 1))),
        "earlier": [{"date": _date(each), "balance": each.terms["result"]["balance"]} for each in earlier],
        "rules": rules,
        "rules_in_words": wording,
        "check_clause": not has_default_payment_clause(in_force.clauses, rules, language),
        "result": result,
        "balance_in_words": in_words(abs(Decimal(result["balance"])), language),
        "quality_results": dict(results),
        "payments": payments,
        "paid_reason": paid_reason,
        "returns": [
            {"month": month, "version": sent.version, "date": _date(sent)}
            for month, sent in sorted(tally.returns.items())
        ],
        "provisional": {"cases": tally.total.provisional, "weight": tally.total.provisional_weight},
        "outside": [{"label": label, "cases": figures.cases} for label, figures in tally.outside.items()],
        "unreported": [{"name": names[code], "months": months} for code, months in tally.unreported.items()],
    }
    return as_strings(terms)


def _date(record: Record) -> str:
    return timezone.localdate(record.created_at, timezone.get_default_timezone()).isoformat()
