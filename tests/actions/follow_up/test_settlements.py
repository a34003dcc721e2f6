import uuid
from decimal import Decimal
from functools import partial

import pytest
from django.db import IntegrityError, transaction

from negotiation import access
from negotiation.access.follow_up.settlements import (
    Balance,
    balances,
    basis_of,
    expected_settlement,
)
from negotiation.access.guidance.progress import awaiting_settlement
from negotiation.actions.follow_up import quality
from negotiation.actions.negotiating.from_activity import draft_from_returns
from negotiation.actions.signing import signatures
from negotiation.models import Agreement, Event, QualityResult
from tests.cast import refused
from tests.returns import agreed_in, send, send_months, signed_year, twelfth
from tests.settling import YEAR, confirm, propose, ready_year, report, send_year, year_with_rules


def expected(cast, negotiation):
    return expected_settlement(cast.observer, negotiation, basis_of(cast.observer, negotiation))


def standings(cast, negotiation):
    return {each.code: each for each in basis_of(cast.observer, negotiation).quality}


def correct_march(cast, negotiation):
    return send(cast, negotiation, 3, twelfth(agreed_in(cast, negotiation), 3, pace=2))


def test_doing_just_what_was_agreed_settles_at_nothing(cast):
    negotiation = signed_year(cast, scenario="district-whole-activity")
    send_months(cast, negotiation, range(1, 13))

    result = propose(cast, negotiation).terms["result"]

    total = access.contract_in_force(cast.observer, negotiation).total
    assert (Decimal(result["due"]), Decimal(result["paid"]), result["balance"]) == (total, total, "0.00")


def test_the_expected_balance_has_a_range_until_the_year_is_in(cast):
    negotiation = year_with_rules(cast)
    send_year(cast, negotiation, range(1, 7))
    halfway = expected(cast, negotiation)
    send_year(cast, negotiation, range(7, 13))
    whole = expected(cast, negotiation)

    assert (halfway.stage, whole.stage) == ("forecast", "returns")
    assert halfway.low < Decimal(halfway.result["balance"]) < halfway.high
    assert halfway.low < whole.low == whole.high == Decimal(whole.result["balance"]) < halfway.high


def test_what_must_come_before_a_settlement(cast):
    with refused("no_contract"):
        propose(cast, cast.negotiation)
    negotiation = year_with_rules(cast)
    send_year(cast, negotiation, [*range(1, 5), *range(6, 13)])
    for too_early in (
        partial(propose, cast, negotiation),
        partial(confirm, cast, negotiation, "Why", wait=1),
    ):
        with refused("months_missing"):
            too_early()
    send_year(cast, negotiation, [5])
    confirm(cast, negotiation, "From the register", wait=60, day_surgery=None)
    with refused("results_unconfirmed") as refusal:
        propose(cast, negotiation)

    assert refusal.value.message.endswith("results: Mean stay.")


def test_proposing_freezes_the_figures_that_were_seen_once(cast):
    negotiation, key = ready_year(cast), uuid.uuid4()
    seen = Decimal(expected(cast, negotiation).result["balance"])
    given = {"adjustments": [{"reason": "Late returns", "amount": Decimal(-1200)}], "key": key}
    with refused("changed"):
        propose(cast, negotiation, balance=seen, **given)

    settlement = propose(cast, negotiation, balance=seen - 1200, **given)

    assert propose(cast, negotiation, **given) == settlement
    assert expected(cast, negotiation)[:2] == ("proposed", settlement.terms["result"])
    with refused("already_proposed"):
        propose(cast, negotiation)


@pytest.mark.parametrize(
    ("given", "path"),
    [
        ({"adjustments": [{"reason": " ", "amount": 1}]}, "adjustments[0].reason"),
        ({"adjustments": [{"reason": "A", "amount": Decimal("0.001")}]}, "adjustments[0].amount"),
        ({"adjustments": [{"reason": "A", "amount": Decimal("-1e13")}]}, "adjustments[0].amount"),
        ({"adjustments": [{"reason": "A", "amount": 1}] * 21}, "adjustments"),
        ({"paid": Decimal(-1), "paid_reason": "A"}, "paid"),
        ({"paid": Decimal(30_000_000)}, "paid_reason"),
    ],
)
def test_the_administration_changes_no_amount_without_a_reason(cast, given, path):
    negotiation = signed_year(cast)
    send_months(cast, negotiation, range(1, 13))

    with refused(path):
        propose(cast, negotiation, **given)


def test_a_result_other_than_the_hospitals_needs_a_reason_and_both_are_kept(cast):
    negotiation = ready_year(cast)
    for value in (70, None):
        with refused("results[0].reason"):
            confirm(cast, negotiation, wait=value)

    terms = propose(cast, negotiation).terms

    assert terms["quality_results"]["day_surgery"] == {"reported": "57.0000", "reason": "Audited"}
    assert [each["score"] for each in terms["result"]["quality"]["objectives"]] == ["0.7000", "0.6375", None]


def test_faulty_results_are_refused_whole(cast):
    negotiation = year_with_rules(cast)
    for values, path in [
        ({"nothing": 1}, "results[1].code"),
        ({"mean_stay": 1}, "results[1].code"),
        ({"day_surgery": -1}, "results[1].value"),
    ]:
        with refused(path):
            report(cast, negotiation, wait=60, **values)
    with refused("results[1].code"):
        quality.report_results(
            actor=cast.management, negotiation=negotiation, results=[{"code": "wait", "value": 1}] * 2
        )

    assert not QualityResult.objects.exists()


def test_a_confirmation_lapses_when_the_hospitals_figure_changes(cast):
    negotiation = ready_year(cast)
    confirm(cast, negotiation, mean_stay=standings(cast, negotiation)["mean_stay"].reported)

    report(cast, negotiation, wait=50, day_surgery=57)
    send(cast, negotiation, 3, twelfth(agreed_in(cast, negotiation), 3)[:1])

    assert {code for code, each in standings(cast, negotiation).items() if each.is_confirmed} == {
        "day_surgery"
    }
    with refused("results_unconfirmed"):
        propose(cast, negotiation)


def test_the_mean_stay_is_worked_out_only_if_every_discharge_has_its_stay(cast):
    negotiation = year_with_rules(cast)
    lines = [{"code": "MIR-M", "cases": 30, "stays": 100}, {"code": "CADERA", "cases": 3, "stays": 25}]
    send(cast, negotiation, 1, lines)
    assert standings(cast, negotiation)["mean_stay"].reported == Decimal("3.7879")

    send(cast, negotiation, 2, [{"code": "MIR-M", "cases": 1}])
    assert standings(cast, negotiation)["mean_stay"].reported is None


@pytest.mark.parametrize(
    "change",
    [
        correct_march,
        lambda cast, negotiation: report(cast, negotiation, wait=None),
        lambda cast, negotiation: confirm(cast, negotiation, "Audited again", day_surgery=50),
    ],
)
def test_a_correction_voids_a_proposal_and_is_refused_once_it_is_signed(cast, change):
    negotiation = ready_year(cast)
    first = propose(cast, negotiation)
    cast.sign(first, cast.administration, cast.direction)
    with transaction.atomic():
        change(cast, negotiation)
        with refused("declined"):
            cast.sign(first, cast.management)
        assert Event.objects.get(kind="document_voided").data["reason"]
        assert balances(cast.auditor, YEAR) == {}
        transaction.set_rollback(True)

    cast.sign(first, cast.management)

    for act in (change, propose):
        with refused("settled"):
            act(cast, negotiation)
    assert expected(cast, negotiation).stage == "signed"


def test_sending_the_same_again_voids_nothing(cast):
    negotiation = ready_year(cast)
    propose(cast, negotiation)

    send_year(cast, negotiation, [3])
    report(cast, negotiation, wait=61)
    confirm(cast, negotiation, wait=61)

    assert expected(cast, negotiation).stage == "proposed"


@pytest.mark.both_databases
def test_a_declined_settlement_is_proposed_again_and_the_region_sees_its_balance(
    cast, django_assert_num_queries
):
    negotiation = ready_year(cast)
    first = propose(cast, negotiation, adjustments=[{"reason": "Fine", "amount": Decimal("-0.10")}])
    signatures.decline(actor=cast.management, agreement=first, reason="No fine was agreed")
    second = propose(cast, negotiation)
    balance, due = (Decimal(second.terms["result"][key]) for key in ("balance", "due"))
    with django_assert_num_queries(2):
        assert balances(cast.auditor, YEAR) == {negotiation.pk: Balance(balance, False, due)}

    cast.sign(second, *cast.signers(negotiation))

    assert [Decimal(each["balance"]) for each in second.terms["earlier"]] == [balance - Decimal("0.10")]
    assert balances(cast.management, YEAR) == {negotiation.pk: Balance(balance, True, due)}
    assert balances(cast.other_management, YEAR) == {}
    with pytest.raises(IntegrityError, match="immutable"), transaction.atomic():
        QualityResult.objects.update(value=1)


@pytest.mark.both_databases
@pytest.mark.django_db(transaction=True)
def test_a_return_against_the_last_signature(cast, race):
    negotiation = ready_year(cast)
    settlement = propose(cast, negotiation)
    cast.sign(settlement, cast.administration, cast.management)

    outcomes = race(partial(correct_march, cast, negotiation), partial(cast.sign, settlement, cast.direction))

    after = Agreement.objects.get(pk=settlement.pk)
    state = (
        negotiation.returns.count(),
        after.signatures.count(),
        bool(after.voided_at),
        hasattr(after, "contract"),
    )
    assert (outcomes, state) in [
        (["done", "declined"], (13, 2, True, False)),
        (["settled", "done"], (12, 3, False, True)),
    ]


@pytest.mark.both_databases
@pytest.mark.django_db(transaction=True)
def test_a_return_against_the_proposal(cast, race):
    negotiation = signed_year(cast)
    send_months(cast, negotiation, range(1, 13))

    outcomes = race(partial(correct_march, cast, negotiation), partial(propose, cast, negotiation))

    settlement = Agreement.objects.get(kind="settlement")
    assert outcomes == ["done", "done"]
    assert (settlement.terms["returns"][2]["version"], bool(settlement.voided_at)) in [(1, True), (2, False)]


def test_the_administration_is_reminded_of_a_whole_year_until_it_proposes(cast):
    negotiation = signed_year(cast)
    send_months(cast, negotiation, range(1, 12))
    correct_march(cast, negotiation)
    assert not awaiting_settlement(cast.administration)

    send_months(cast, negotiation, [12])
    assert list(awaiting_settlement(cast.administration)) == [negotiation]
    assert not awaiting_settlement(cast.management)

    propose(cast, negotiation)
    assert not awaiting_settlement(cast.administration)


def test_next_years_draft_starts_from_what_was_done(cast):
    def start():
        return draft_from_returns(actor=cast.management, negotiation=cast.negotiation)

    def lines_of(proposal):
        return {line["code"]: line for line in proposal.scenario["lines"]}

    negotiation = signed_year(cast, scenario="district-whole-activity")
    agreed = agreed_in(cast, negotiation)
    outpatient = next(line for line in agreed.lines.values() if not line.is_inpatient)
    with refused("no_returns"):
        start()
    for month in range(1, 13):
        send(cast, negotiation, month, [{"code": "MIR-M", "cases": 0}])
    with refused("no_returns"):
        start()
    for month in range(1, 13):
        lines = twelfth(agreed, month, pace=0.9, heavier=1.1)
        send(cast, negotiation, month, [line for line in lines if line["code"] != outpatient.code])

    draft = start()

    line, before = lines_of(draft)["MIR-M"], agreed.lines["MIR-M"]
    assert line["min"] < line["target"] == round(before.cases * 0.9) < line["max"]
    assert line["mean_weight"] == pytest.approx(float(before.mean_weight) * 1.1, abs=1e-4)
    assert lines_of(draft)[outpatient.code]["target"] == outpatient.cases
    assert draft.result["plan"]["cases"] == {code: each["target"] for code, each in lines_of(draft).items()}


def test_next_years_draft_takes_the_forecast_for_months_not_yet_in(cast):
    negotiation = signed_year(cast)
    send_months(cast, negotiation, range(1, 7), pace=0.8)

    draft = draft_from_returns(actor=cast.management, negotiation=cast.negotiation)

    assert draft.total / agreed_in(cast, negotiation).total == pytest.approx(
        Decimal("0.8"), abs=Decimal("0.04")
    )
