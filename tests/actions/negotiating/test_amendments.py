import copy
import uuid
from decimal import Decimal

import pytest

import optimizer
from negotiation import access
from negotiation.actions.negotiating import amendments, drafts, locks, negotiations, offers
from negotiation.actions.signing import signatures
from negotiation.models import Agreement, Offer, Round
from negotiation.models.signing.contracts import Contract
from tests.amending import amend, edited, first_draft, line_of, offered, open_one, saved, travel_to
from tests.cast import example, refused
from tests.optimizer.generated import awkward_scenario
from tests.returns import send, signed_year


@pytest.fixture
def year(cast):
    return signed_year(cast)


def in_force(cast, negotiation):
    return access.contract_in_force(cast.management, negotiation)


def moved(cast, draft):
    before, after = in_force(cast, draft.negotiation).cases, draft.result["plan"]["cases"]
    return {code: after[code] - before.get(code, 0) for code in after if after[code] != before.get(code)}


def current(cast, negotiation):
    return access.get_negotiation(cast.management, negotiation.pk)


class TestOpening:
    def test_it_needs_a_signed_contract_a_reason_a_month_and_the_permission(self, cast, year):
        with refused("not_signed"):
            open_one(cast, cast.negotiation)
        with refused("no_amendment"):
            drafts.draft_from_in_force(actor=cast.management, negotiation=cast.negotiation)
        with refused("reason"):
            open_one(cast, year, reason=" ")
        with refused("effective_month"):
            open_one(cast, year, month=13)
        with refused("forbidden"):
            open_one(cast, year, cast.direction)
        with refused("not_found"):
            open_one(cast, year, cast.other_management)
        with refused("already_signed"):
            cast.draft(negotiation=year)

    def test_one_is_open_at_a_time_and_a_double_click_opens_one(self, cast, year):
        key = uuid.uuid4()
        opened = open_one(cast, year, cast.management, key=key)
        assert open_one(cast, year, cast.management, key=key) == opened
        with refused("amendment_open"):
            open_one(cast, year)
        assert (opened.number, opened.turn, current(cast, year).state) == (1, "hospital", "signed")

    def test_their_number_is_limited(self, cast, year, monkeypatch):
        monkeypatch.setattr(amendments, "MAX_AMENDMENTS", 1)
        amend(cast, year, CATARATAS=1)
        with refused("too_many_amendments"):
            open_one(cast, year)

    def test_the_last_rounds_locks_do_not_bind_and_cannot_be_lifted(self, cast):
        lock = cast.lock(level=18_500_000)
        cast.signed()
        open_one(cast, cast.negotiation)
        assert edited(first_draft(cast, cast.negotiation), CATARATAS=200).total > 18_500_000
        with refused("already_signed"):
            locks.lift_lock(actor=cast.administration, lock=lock)
        cast.lock(level=18_500_000)
        assert edited(first_draft(cast, cast.negotiation), CATARATAS=200).total <= 18_500_000


class TestAbandoning:
    def test_it_uses_up_no_number_and_brings_back_the_conditions_in_force(self, cast, year):
        opened = open_one(cast, year)
        prices = {"medical_price": Decimal(1), "surgical_price": Decimal(2)}
        negotiations.set_prices(actor=cast.administration, negotiation=year, **prices)
        draft, offer = first_draft(cast, year), offered(cast, first_draft(cast, year))
        for _twice in range(2):
            amendments.abandon_amendment(actor=cast.direction, amendment=opened, reason="No")
        assert (current(cast, year).round.number, current(cast, year).round.medical_price) == (0, 1830)
        assert Offer.objects.get(pk=offer.pk).state == "rejected"
        assert [event.kind for event in access.events(cast.observer)[:1]] == ["amendment_turned_down"]
        assert open_one(cast, year).number == 1
        with refused("abandoned"):
            edited(draft, CATARATAS=1)
        with refused("abandoned"):
            offers.make_offer(actor=cast.administration, proposal=offer.proposal)

    def test_on_the_openers_side_only_a_role_that_could_open_it_may(self, cast, year):
        opened = open_one(cast, year, cast.management)
        for actor, code in [
            (cast.direction, "forbidden"),
            (cast.auditor, "forbidden"),
            (cast.other_management, "not_found"),
        ]:
            with refused(code):
                amendments.abandon_amendment(actor=actor, amendment=opened, reason="No")
        with refused("reason"):
            amendments.abandon_amendment(actor=cast.management, amendment=opened, reason="")
        assert (
            amendments.abandon_amendment(actor=cast.management, amendment=opened, reason="No").state
            == "abandoned"
        )

    def test_it_voids_signatures_until_the_last_is_given(self, cast, year):
        opened = open_one(cast, year)
        agreement = cast.agreement(offered(cast, edited(first_draft(cast, year), CATARATAS=5)))
        cast.sign(agreement, cast.management, cast.direction)
        amendments.abandon_amendment(actor=cast.administration, amendment=opened, reason="Sin crédito")
        with refused("declined"):
            cast.sign(agreement, cast.administration)
        signed = amend(cast, year, CATARATAS=6)
        assert (signed.amendment, in_force(cast, year).amendment) == (1, 1)
        with refused("already_signed"):
            amendments.abandon_amendment(
                actor=cast.management, amendment=signed.offer.proposal.round, reason="No"
            )

    def test_declining_reopens_the_amendment_and_leaves_the_contract(self, cast, year):
        open_one(cast, year)
        agreement = cast.agreement(offered(cast, edited(first_draft(cast, year), CATARATAS=5)))
        signatures.decline(actor=cast.direction, agreement=agreement, reason="No")
        round = current(cast, year).round
        assert (round.number, round.state, round.turn, in_force(cast, year).amendment) == (
            1,
            "open",
            "hospital",
            0,
        )


class TestItChangesOnlyWhatIsAsked:
    @pytest.fixture
    def draft(self, cast, year):
        open_one(cast, year)
        return first_draft(cast, year)

    def test_more_cataracts_add_their_price_and_move_no_other_line(self, cast, draft):
        more = edited(draft, CATARATAS=200)
        assert (moved(cast, more), more.total - draft.total) == ({"CATARATAS": 200}, 200 * 1097)
        again = edited(more, CADERA=-10)
        assert moved(cast, again) == {"CATARATAS": 200, "CADERA": -10}

    def test_a_scenario_sent_whole_is_taken_as_an_edit_of_the_contract(self, cast, draft):
        scenario = copy.deepcopy(draft.scenario)
        line_of(scenario, "CATARATAS")["target"] += 200
        assert moved(cast, cast.draft(scenario=scenario, negotiation=draft.negotiation)) == {"CATARATAS": 200}

    def test_less_money_is_spread_fairly_and_a_typed_budget_stays(self, cast, draft):
        cut = edited(draft, budget=draft.total - 500_000)
        assert draft.total - 502_000 < cut.total <= draft.total - 500_000
        cases = in_force(cast, draft.negotiation).cases
        share = 500_000 / float(draft.total)
        assert all(abs(moved(cast, cut).get(code, 0) + share * had) < 2 for code, had in cases.items())
        assert edited(cut, CATARATAS=200).total <= draft.total - 500_000

    def test_a_slip_in_a_target_leaves_its_bounds_as_they_were(self, draft):
        line = line_of(draft.scenario, "CATARATAS")
        slipped = edited(draft, CATARATAS=1 - line["target"])
        assert slipped.result["plan"]["cases"]["CATARATAS"] == 1
        assert edited(slipped, CATARATAS=line["target"] - 1).scenario == draft.scenario

    def test_a_pay_rise_keeps_every_case(self, cast, draft):
        prices = {"medical_price": Decimal(1900), "surgical_price": Decimal(2460)}
        negotiations.set_prices(actor=cast.administration, negotiation=draft.negotiation, **prices)
        redone = drafts.redo(actor=cast.administration, proposal=draft)
        assert (moved(cast, redone), redone.total > draft.total) == ({}, True)
        assert offered(cast, redone).is_open

    def test_a_line_may_be_added(self, cast, draft):
        new = {
            "code": "NUEVA",
            "service": "OFT",
            "kind": "outpatient",
            "price": "50",
            "target": 100,
            "min": 0,
            "max": 100,
        }
        more = saved(draft, draft.scenario | {"lines": [*draft.scenario["lines"], new]})
        assert (moved(cast, more), more.total - draft.total) == ({"NUEVA": 100}, 5000)

    def test_one_that_changes_nothing_cannot_be_offered(self, cast, draft):
        with refused("no_change"):
            offered(cast, saved(draft, draft.scenario | {"name": "Another name"}))
        clauses = [{"title": "Objeto", "text": "Otro"}]
        negotiations.set_clauses(actor=cast.administration, negotiation=draft.negotiation, clauses=clauses)
        assert offered(cast, first_draft(cast, draft.negotiation)).is_open

    def test_no_line_is_cut_below_what_is_done_or_in_force(self, cast, year, draft):
        cases = in_force(cast, year).cases
        early = offered(cast, edited(draft, CATARATAS=-500))
        send(
            cast,
            year,
            1,
            [{"code": "CATARATAS", "cases": 700}, {"code": "CADERA", "cases": cases["CADERA"] + 50}],
        )
        with refused("already_done"):
            offers.accept(actor=cast.management, offer=early)
        late = edited(first_draft(cast, year), CATARATAS=-500, CADERA=-20)
        assert moved(cast, late) == {"CATARATAS": 700 - cases["CATARATAS"]}
        with refused("lines"):
            saved(
                late,
                late.scenario
                | {"lines": [each for each in late.scenario["lines"] if each["code"] != "CADERA"]},
            )


def test_a_draft_that_nobody_edits_is_the_contract_in_force(cast):
    documents = [awkward_scenario(seed) for seed in range(45)] + [
        example("district-paper"),
        example("temple"),
    ]
    tried = 0
    for number, document in enumerate(documents):
        result = optimizer.solve(optimizer.Scenario.from_dict(document)).to_dict()
        if result["status"] == "solved" and result["plan"]["discharges"]:
            negotiation = signed_year(cast, 2030 + number, document)
            open_one(cast, negotiation)
            draft = first_draft(cast, negotiation)
            assert (moved(cast, draft), draft.total) == ({}, in_force(cast, negotiation).total), number
            tried += 1
    assert tried > 25


def test_payments_overview_and_next_year_follow_the_contract_in_force(cast, monkeypatch):
    travel_to(monkeypatch, 2025, 1, 20)
    year = signed_year(cast)
    first = in_force(cast, year).payments
    travel_to(monkeypatch, 2025, 8, 20)
    amend(cast, year, month=3, CATARATAS=200)
    open_one(cast, year)
    prices = {"medical_price": Decimal(1), "surgical_price": Decimal(1)}
    negotiations.set_prices(actor=cast.administration, negotiation=year, **prices)
    offered(cast, first_draft(cast, year))

    now = in_force(cast, year)
    assert now.payments[:8] == first[:8]
    assert [round(new - old) for new, old in zip(now.payments[8:], first[8:], strict=True)] == [54_850] * 4
    assert sum(now.payments) == now.total == sum(first) + 219_400
    standing = access.overview(cast.administration, 2025).standings[0]
    assert (standing.agreed, standing.offered) == (now.total, now.total)
    following = cast.open(cast.hospital, 2026, medical_price=None, surgical_price=None)
    draft = drafts.draft_from_contract(actor=cast.management, negotiation=following)
    assert following.round.medical_price == 1830
    assert {line["code"]: line["target"] for line in draft.scenario["lines"]} == now.cases


@pytest.mark.both_databases
@pytest.mark.django_db(transaction=True)
class TestAtOnce:
    def test_two_openings_give_one_amendment(self, cast, year, race):
        outcomes = race(lambda: open_one(cast, year), lambda: open_one(cast, year, cast.management))
        assert sorted(outcomes) == ["amendment_open", "done"]
        assert list(year.rounds.values_list("number", flat=True)) == [0, 1]

    def test_two_last_signatures_give_one_document_and_one_number(self, cast, year, race):
        open_one(cast, year)
        agreement = cast.agreement(offered(cast, edited(first_draft(cast, year), CATARATAS=5)))
        cast.sign(agreement, cast.administration)
        assert (
            race(lambda: cast.sign(agreement, cast.management), lambda: cast.sign(agreement, cast.direction))
            == ["done"] * 2
        )
        assert sorted(Contract.objects.values_list("agreement__amendment", flat=True)) == [0, 1]

    def test_the_last_signature_against_abandoning(self, cast, year, race):
        opened = open_one(cast, year)
        agreement = cast.agreement(offered(cast, edited(first_draft(cast, year), CATARATAS=5)))
        cast.sign(agreement, cast.administration, cast.management)
        outcomes = race(
            lambda: cast.sign(agreement, cast.direction),
            lambda: amendments.abandon_amendment(actor=cast.administration, amendment=opened, reason="No"),
        )
        state = Round.objects.get(pk=opened.pk).state, bool(Agreement.objects.get(pk=agreement.pk).voided_at)
        assert (outcomes, state, in_force(cast, year).amendment) in [
            (["done", "already_signed"], ("signed", False), 1),
            (["declined", "done"], ("abandoned", True), 0),
        ]
