import datetime
from decimal import Decimal

import pytest

import optimizer
from negotiation.actions.negotiating import drafts, locks, negotiations, offers
from negotiation.models import Membership, Proposal, Role, User
from optimizer.plan.validation import MAX_ENTRIES
from tests.cast import example, refused


def test_there_is_no_draft_from_a_contract_that_was_never_signed(cast):
    with refused("no_contract"):
        drafts.draft_from_contract(actor=cast.management, negotiation=cast.negotiation)


def test_there_is_no_middle_ground_between_two_hospitals(cast):
    first = cast.draft(cast.administration)
    second = cast.draft(cast.administration, negotiation=cast.other_negotiation)

    with refused("second"):
        drafts.middle_ground(actor=cast.administration, first=first, second=second)


@pytest.mark.parametrize("fraction", [-0.1, 1.1, float("nan")])
def test_a_middle_ground_lies_between_its_ends(cast, fraction):
    draft = cast.draft()

    with refused("fraction"):
        drafts.middle_ground(actor=cast.management, first=draft, second=draft, fraction=fraction)


def test_a_middle_ground_with_more_fixed_amounts_than_a_scenario_holds_is_refused(cast):
    def full_of(name):
        amounts = [{"name": name, "amount": "10"} for _ in range(MAX_ENTRIES["fixed_amounts"])]
        return cast.draft(scenario=example() | {"fixed_amounts": amounts})

    first, second = full_of("Teaching"), full_of("Research")

    with refused("fixed_amounts"):
        drafts.middle_ground(actor=cast.management, first=first, second=second)
    assert Proposal.objects.count() == 2


def test_a_failure_of_the_solver_is_logged_and_saves_nothing(cast, monkeypatch, caplog):
    def fail(scenario):
        raise optimizer.SolverError("No answer")

    monkeypatch.setattr(optimizer, "solve", fail)

    with refused("solver_failed"):
        cast.draft()
    assert "could not be solved" in caplog.text
    assert not Proposal.objects.exists()


def test_a_plan_dearer_than_the_largest_amount_is_refused(cast):
    scenario = example() | {"fixed_amounts": [{"name": "Works", "amount": "999999999999"}]}

    with refused("lines") as raised:
        cast.draft(scenario=scenario)
    assert "would cost more than" in raised.value.message


def test_a_goal_of_the_whole_hospital_cannot_be_locked_for_one_line(cast):
    with refused("of") as raised:
        cast.lock("budget", of="MIR-M")
    assert raised.value.problems[0].code == "unexpected"


def test_at_the_limit_of_locks_one_can_be_changed_but_none_added(cast, monkeypatch):
    monkeypatch.setattr(locks, "MAX_LOCKS", 1)
    cast.lock()

    with refused("goal") as raised:
        cast.lock("mean_stay", 5)
    assert raised.value.problems[0].code == "too_many"
    assert cast.lock(level=18_000_000).level == 18_000_000


def test_a_signed_round_takes_no_deadline(cast):
    cast.signed()

    with refused("already_signed"):
        negotiations.set_deadline(
            actor=cast.administration, negotiation=cast.negotiation, deadline=datetime.date(2027, 3, 1)
        )


def test_line_prices_have_a_limit(cast):
    price = Decimal(2000)

    with refused("line_prices") as raised:
        negotiations.set_prices(
            actor=cast.administration,
            negotiation=cast.negotiation,
            medical_price=price,
            surgical_price=price,
            line_prices={f"L{number}": price for number in range(negotiations.MAX_LINE_PRICES + 1)},
        )
    assert raised.value.problems[0].code == "too_many"


def test_one_person_cannot_endorse_in_two_roles(cast):
    proposal = cast.shared()
    offers.endorse(actor=cast.management, proposal=proposal)
    Membership.objects.filter(user=cast.management).update(role=Role.MEDICAL_DIRECTION)

    with refused("two_roles"):
        offers.endorse(actor=User.objects.get(pk=cast.management.pk), proposal=proposal)
    assert proposal.endorsements.count() == 1
