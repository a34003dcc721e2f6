"""Short ways to bring a year to its settlement. The rules and the activity are invented."""

from decimal import Decimal

from negotiation import access
from negotiation.actions.follow_up import quality, settlements
from negotiation.actions.negotiating.rules import set_rules
from tests.cast import example
from tests.returns import agreed_in, send, twelfth
from tests.rules import RULES

YEAR = 2024
# What was done of each kind of line, against what was agreed.
PACE = {"medical": Decimal("1.06"), "surgical": Decimal("0.97"), "singular": Decimal("0.93")}


def year_with_rules(cast, rules=RULES, year=YEAR, scenario=None, **fields):
    negotiation = cast.open(cast.hospital, year, **fields)
    set_rules(actor=cast.administration, negotiation=negotiation, changes=rules)
    cast.signed(cast.offer(scenario=scenario or example("district-whole-activity"), negotiation=negotiation))
    return access.get_negotiation(cast.management, negotiation.pk)


def month_lines(agreed, month):
    by_pace = {pace: twelfth(agreed, month, pace) for pace in {1, *PACE.values()}}
    return [by_pace[PACE.get(line.kind, 1)][index] for index, line in enumerate(agreed.lines.values())]


def send_year(cast, negotiation, months=range(1, 13)):
    agreed = agreed_in(cast, negotiation)
    for month in months:
        send(cast, negotiation, month, month_lines(agreed, month))


def report(cast, negotiation, **values):
    results = [{"code": code, "value": value} for code, value in values.items()]
    quality.report_results(actor=cast.management, negotiation=negotiation, results=results)


def confirm(cast, negotiation, reason="", **values):
    results = [{"code": code, "value": value, "reason": reason} for code, value in values.items()]
    quality.confirm_results(actor=cast.administration, negotiation=negotiation, results=results)


def ready_year(cast, words=str, **fields):
    """Twelve months in and every result confirmed: one as reported, one changed, one not measured."""
    negotiation = year_with_rules(cast, **fields)
    send_year(cast, negotiation)
    report(cast, negotiation, wait=61, day_surgery=57)
    confirm(cast, negotiation, wait=61)
    confirm(cast, negotiation, words("Audited"), day_surgery=Decimal("53.1"), mean_stay=None)
    return negotiation


def propose(cast, negotiation, **fields):
    return settlements.propose_settlement(actor=cast.administration, negotiation=negotiation, **fields)
