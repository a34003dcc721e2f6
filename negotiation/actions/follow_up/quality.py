"""The hospital reports its quality results, and the Administration confirms the final ones."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from negotiation import access
from negotiation.access import Permission, Seat
from negotiation.access.follow_up.quality import QualityStanding
from negotiation.access.follow_up.settlements import basis_of
from negotiation.actions import inputs
from negotiation.actions.follow_up.settlements import require_whole_year
from negotiation.actions.locking import lock_negotiation
from negotiation.actions.messages.audit import record
from negotiation.actions.signing.signatures import void_pending_settlement
from negotiation.errors import Invalid
from negotiation.models import Audience, Negotiation, QualityResult, User
from optimizer.settlement.rules import MAX_LEVEL, PLACES

MAX_REASON = 500
Given = Mapping[str, Any]


@transaction.atomic
def report_results(*, actor: User, negotiation: Negotiation, results: Sequence[Given]) -> None:
    """Each is an objective's `code` and its `value` for the year so far. None takes a report back."""
    seat = access.require(actor, Permission.SEND_RETURNS, negotiation.hospital_id)
    negotiation = lock_negotiation(negotiation.pk)
    rows = []
    for standing, given, path in _matched(basis_of(actor, negotiation).quality, results):
        if standing.is_from_returns:
            message = _("“%(name)s” is worked out from the monthly returns.") % standing.objective
            raise Invalid.at(f"{path}.code", "from_returns", message)
        if (value := _value(given, path)) != standing.reported:
            rows.append(QualityResult(objective=standing.code, is_confirmation=False, value=value))
    _store(seat, negotiation, rows, "results_reported", _("The hospital changed a quality result."))


@transaction.atomic
def confirm_results(*, actor: User, negotiation: Negotiation, results: Sequence[Given]) -> None:
    """Each is a `code`, a final `value` (None: it could not be measured), and maybe a `reason`."""
    seat = access.require(actor, Permission.SETTLE, negotiation.hospital_id)
    negotiation = lock_negotiation(negotiation.pk)
    basis = basis_of(actor, negotiation)
    require_whole_year(basis)
    rows = []
    for standing, given, path in _matched(basis.quality, results):
        row, last = _confirmation(standing, given, path), standing.confirmation
        if last is None or (last.value, last.reason) != (row.value, row.reason):
            rows.append(row)
    _store(seat, negotiation, rows, "results_confirmed", _("The Administration changed a quality result."))


def _confirmation(standing: QualityStanding, given: Given, path: str) -> QualityResult:
    value = _value(given, path)
    reason = inputs.line(given.get("reason", ""), f"{path}.reason", limit=MAX_REASON, required=False)
    # Leaving an objective out moves its money to the others, so that needs a reason too.
    if not reason and (value is None or value != standing.reported):
        message = _(
            "Give the reason, unless you confirm the hospital's own figure. The settlement prints it."
        )
        raise Invalid.at(f"{path}.reason", "required", message)
    return QualityResult(
        objective=standing.code, is_confirmation=True, value=value, reported=standing.reported, reason=reason
    )


def _matched(
    standings: list[QualityStanding], results: Sequence[Given]
) -> list[tuple[QualityStanding, Given, str]]:
    unused, matched = {each.code: each for each in standings}, []
    for index, given in enumerate(results):
        if given["code"] not in unused:
            message = _("The contract in force has no such objective, or it is given twice.")
            raise Invalid.at(f"results[{index}].code", "unknown", message)
        matched.append((unused.pop(given["code"]), given, f"results[{index}]"))
    return matched


def _value(given: Given, path: str) -> Decimal | None:
    if given["value"] is None:
        return None
    return inputs.amount(given["value"], f"{path}.value", places=PLACES, limit=Decimal(MAX_LEVEL), least=0)


def _store(seat: Seat, negotiation: Negotiation, rows: list[QualityResult], kind: str, cause: str) -> None:
    if not rows:
        return
    void_pending_settlement(seat, negotiation, cause)
    for number, row in enumerate(rows, negotiation.quality_results.count() + 1):
        row.negotiation, row.number, row.author = negotiation, number, seat.user
    QualityResult.objects.bulk_create(rows)
    record(seat, kind, audience=Audience.BOTH, negotiation=negotiation, page="quality_results")
