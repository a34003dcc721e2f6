import datetime
import uuid

import pytest

from negotiation import access
from negotiation.actions.negotiating import negotiations, offers
from negotiation.actions.negotiating.rules import set_rules
from negotiation.actions.region import applying
from negotiation.actions.region.applying import preview_split
from negotiation.models import Event, Lock, Negotiation, Proposal, RegionalBudget
from tests.cast import refused
from tests.rules import RULES
from tests.splits import PRICES, YEAR, apply, by_hospital, edit, newcomer, sign_last_year, start

DEADLINE = datetime.date(2027, 1, 31)


@pytest.fixture
def split(cast):
    newcomer(), newcomer("OUT")
    amounts = {"COM": 19_000_000, "UNI": 19_500_000, "NEW": 2_000_000, "OUT": 0}
    fixed = by_hospital(**{code: {"fixed": amount} for code, amount in amounts.items()})
    return start(cast, 50_000_000, hospitals=fixed, **PRICES)


def effects(cast, split):
    steps = preview_split(actor=cast.administration, split=split).steps
    return {step.row.stake.code: (step.effect, step.outdated_offer) for step in steps}


def ceilings():
    locks = Lock.objects.filter(goal="budget", sense="at_most", priority=1)
    return dict(locks.values_list("round__negotiation__hospital__code", "level"))


def test_it_does_what_its_preview_says(cast, split):
    cast.lock("mean_stay", 6)
    cast.lock("budget", 25_000_000, "exactly")
    offer = cast.offer()
    cast.agreement(cast.offer(negotiation=cast.other_negotiation))
    source = cast.open(cast.hospital, YEAR - 1)
    rules = set_rules(actor=cast.administration, negotiation=source, changes=RULES).round.settlement_rules

    assert effects(cast, split) == {
        "COM": ("lock", offer.number),
        "UNI": ("agreed", None),
        "NEW": ("open", None),
        "OUT": ("no_money", None),
    }
    applied = apply(cast, split, deadline=DEADLINE, rules_from=source.pk)

    opened = Negotiation.objects.get(hospital__code="NEW").round
    assert ceilings() == {"COM": 19_000_000, "NEW": 2_000_000}
    assert (opened.medical_price, opened.surgical_price, opened.deadline) == (1900, 2500, DEADLINE)
    assert opened.settlement_rules["quality"] == rules["quality"]
    assert Negotiation.objects.get(pk=cast.negotiation.pk).round.medical_price == 1830
    assert Proposal.objects.get(pk=offer.proposal_id).is_outdated
    assert not Negotiation.objects.filter(hospital__code="OUT").exists()
    assert RegionalBudget.objects.get(year=YEAR).amount == 50_000_000
    assert applied.applied_version == split.version
    assert {effect for effect, _ in effects(cast, split).values()} == {"unchanged", "agreed", "no_money"}


def test_a_hospital_learns_its_own_ceiling_and_nothing_else(cast, split):
    known = set(access.events(cast.management))

    apply(cast, split)

    [told] = set(access.events(cast.management)) - known
    assert (told.kind, list(told.data), told.data["lock"]["level"]) == ("lock_set", ["lock"], "19000000")


def test_without_prices_it_takes_last_years_or_asks_for_them(cast):
    sign_last_year(cast, cast.hospital)
    cast.signed(cast.offer())
    hospitals = by_hospital(UNI={"fixed": 1_000_000})
    split = start(cast, 20_500_000, year=YEAR + 1, hospitals=hospitals)

    with refused("not_applicable") as refusal:
        apply(cast, split)
    assert "Hospital Universitario" in refusal.value.message

    apply(cast, edit(cast, split, hospitals=by_hospital(UNI={"fixed": 0})))
    assert Negotiation.objects.get(year=YEAR + 1).round.medical_price == 1830


def test_a_split_with_no_amounts_or_unknown_rules_is_not_applied(cast, split):
    with refused("rules_from"):
        apply(cast, split, rules_from=uuid.uuid4())
    with refused("not_applicable"):
        apply(cast, edit(cast, split, budget=1))


def test_it_is_all_or_nothing(cast, split, monkeypatch):
    def fail(**arguments):
        raise RuntimeError

    monkeypatch.setattr(applying, "set_regional_budget", fail)
    before = Negotiation.objects.count(), Event.objects.count()

    with pytest.raises(RuntimeError):
        apply(cast, split)

    assert (Negotiation.objects.count(), Event.objects.count(), ceilings()) == (*before, {})


CHANGES = {
    "offer": lambda cast, split, offer: cast.offer(cast.administration),
    "rejection": lambda cast, split, offer: offers.reject(
        actor=cast.administration, offer=offer, reason="No"
    ),
    "agreement": lambda cast, split, offer: cast.agreement(offer),
    "lock": lambda cast, split, offer: cast.lock("mean_stay", 6),
    "deadline": lambda cast, split, offer: negotiations.set_deadline(
        actor=cast.administration, negotiation=cast.negotiation, deadline=DEADLINE
    ),
    "opening": lambda cast, split, offer: cast.open(access.visible_hospitals(cast.auditor).get(code="NEW")),
    "edit": lambda cast, split, offer: edit(cast, split, medical_price=1901),
}


@pytest.mark.parametrize("change", CHANGES)
def test_it_is_refused_if_anything_changed_since_the_preview(cast, split, change):
    offer = cast.offer()
    fingerprint = preview_split(actor=cast.administration, split=split).fingerprint
    CHANGES[change](cast, split, offer)

    with refused("stale"):
        apply(cast, split, fingerprint=fingerprint)
    assert ceilings() == {}


@pytest.mark.both_databases
@pytest.mark.django_db(transaction=True)
def test_a_double_click_acts_once(cast, split, race):
    fingerprint = preview_split(actor=cast.administration, split=split).fingerprint

    def click():
        applying.apply_split(actor=cast.administration, split=split, fingerprint=fingerprint)

    assert race(click, click) == ["done", "done"]
    assert [Event.objects.filter(kind=kind).count() for kind in ("split_applied", "lock_set")] == [1, 3]


@pytest.mark.both_databases
@pytest.mark.django_db(transaction=True)
def test_an_acceptance_and_an_application_never_both_go_through(cast, split, race):
    offer = cast.offer()
    fingerprint = preview_split(actor=cast.administration, split=split).fingerprint

    outcomes = race(
        lambda: applying.apply_split(actor=cast.administration, split=split, fingerprint=fingerprint),
        lambda: offers.accept(actor=cast.administration, offer=offer),
    )

    assert outcomes in (["done", "outdated"], ["stale", "done"])
    assert len(ceilings()) == (3 if outcomes[0] == "done" else 0)


def test_only_an_offer_that_is_current_can_be_outdated(cast, split):
    cast.lock("mean_stay", 6)
    offer = cast.offer()
    cast.lock("mean_stay", 7)
    assert effects(cast, split)["COM"] == ("lock", None)

    cast.lock("mean_stay", 6)
    assert effects(cast, split)["COM"] == ("lock", offer.number)
