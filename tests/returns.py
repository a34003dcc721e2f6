"""Short ways to a signed year and its monthly returns."""

from decimal import Decimal

from django_tasks_db.models import DBTaskResult

from negotiation import access
from negotiation.actions.follow_up.returns import send_return
from negotiation.follow_up.agreed import Agreed
from tests.cast import example

# A year that is over, so that all twelve months can be sent.
PAST = 2025


def signed_year(cast, year=PAST, scenario="district", hospital=None):
    negotiation = cast.open(hospital or cast.hospital, year)
    scenario = example(scenario) if isinstance(scenario, str) else scenario
    contract = cast.signed(cast.offer(scenario=scenario, negotiation=negotiation)).contract
    # Or each test that works the queue for an import would spend seconds on a PDF that it never reads.
    DBTaskResult.objects.filter(args_kwargs__args__0=str(contract.pk)).delete()
    return access.get_negotiation(cast.administration, negotiation.pk)


def agreed_in(cast, negotiation):
    return Agreed(access.contract_in_force(cast.administration, negotiation).proposal)


def twelfth(agreed, month, pace=1, heavier=1):
    """A month's lines. At a pace of 1, twelve such months add up to the contract."""
    lines = []
    for line in agreed.lines.values():
        year = round(line.cases * pace)
        cases = year * month // 12 - year * (month - 1) // 12
        weight = cases * line.mean_weight * Decimal(str(heavier))
        lines.append({"code": line.code, "cases": cases, "weight": weight, "stays": cases * line.mean_stay})
    return lines


def send(cast, negotiation, month, lines, **fields):
    actor = cast.hospital_pair(negotiation)[0]
    return send_return(actor=actor, negotiation=negotiation, month=month, lines=lines, **fields)


def send_months(cast, negotiation, months, **pace):
    agreed = agreed_in(cast, negotiation)
    return [send(cast, negotiation, month, twelfth(agreed, month, **pace)) for month in months]
