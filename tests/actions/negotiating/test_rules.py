import uuid

import pytest

from negotiation import access, comparison
from negotiation.actions.negotiating import drafts, negotiations, offers, suggestions
from negotiation.actions.negotiating.rules import copy_rules, set_rules
from negotiation.documents.negotiating.clauses import default_clauses, default_rule
from negotiation.documents.negotiating.rules import has_default_payment_clause
from negotiation.documents.negotiating.terms import preview_terms
from negotiation.documents.signing.document import document_of
from negotiation.models import Event
from tests.cast import refused
from tests.rules import GROUPS, QUALITY, RULES


def set_to(cast, changes=RULES, negotiation=None):
    return set_rules(actor=cast.administration, negotiation=negotiation or cast.negotiation, changes=changes)


def round_of(cast, negotiation=None):
    return access.get_negotiation(cast.administration, (negotiation or cast.negotiation).pk).round


def payment_clause(proposal):
    return preview_terms(proposal)["clauses"][4]["text"]


def in_english(cast, clauses=None):
    negotiations.set_clauses(
        actor=cast.administration,
        negotiation=cast.negotiation,
        clauses=clauses or default_clauses("en"),
        language="en",
    )


def test_rules_outdate_proposals_and_are_frozen_into_later_ones(cast):
    offer = cast.offer()
    set_to(cast)
    with refused("outdated"):
        offers.accept(actor=cast.administration, offer=offer)

    redone = drafts.redo(actor=cast.management, proposal=offer.proposal)
    agreement = cast.signed(cast.put_on_table(drafts.share(actor=cast.management, draft=redone)))

    assert (offer.proposal.settlement_rules, redone.settlement_rules) == ({}, RULES)
    assert agreement.terms["settlement_rules"] == RULES
    assert "Wait for surgery" in document_of(agreement.terms).body()
    differing = comparison.compare([offer.proposal, redone]).rules
    assert [row.title for row in differing] == ["Settlement rules", "Quality objectives"]
    assert round_of(cast, cast.open(cast.hospital, 2028)).settlement_rules == RULES
    with refused("already_signed"):
        set_to(cast, {"ceiling": None})


def test_a_part_is_set_alone_and_setting_the_same_again_changes_nothing(cast):
    set_to(cast, {"quality": QUALITY})
    set_to(cast, {"groups": GROUPS, "ceiling": "1.030"})
    revision = round_of(cast).revision
    set_to(cast)

    assert (round_of(cast).settlement_rules, round_of(cast).revision) == (RULES, revision)
    kinds = Event.objects.filter(kind__endswith="_set").values_list("kind", flat=True)
    assert sorted(kinds) == ["objectives_set", "rules_set"]


def test_the_payment_clause_is_worded_from_the_rules(cast):
    in_english(cast)
    assert payment_clause(cast.draft()).endswith(f"at the agreed prices. {default_rule('en')}")

    set_to(cast)

    assert payment_clause(cast.draft()).split("at the agreed prices. ")[1].split("\n\n")[:4] == [
        "The following are settled as one, their rows making up for one another: Medical DRG weight and "
        "Surgical DRG weight (Inpatients). "
        "Of an excess, nothing is paid up to 0.5% of the agreed amount; 40% "
        "is paid from 0.5% to 1%; 20% is paid beyond 1%. Of a shortfall, nothing is deducted up to 2% of "
        "the agreed amount; 60% is deducted beyond 2%.",
        "Each row of the following is settled by itself: Sustitución de cadera. Of an excess, 100% is paid. "
        "Of a shortfall, 25% is deducted up to 5% of the agreed amount; 75% is deducted beyond 5%.",
        "A line that is named above is settled there, and not with the rest of its section. Any other row "
        "is settled by itself: an excess is not paid, a shortfall is deducted. Each rate applies only to "
        "the part of the difference that lies within its band. Fixed amounts are paid whole.",
        "The amount finally due will not exceed 103% of the total funding.",
    ]


def test_a_clause_that_spells_out_the_default_rule_follows_new_rules(cast):
    spelt = [
        each | {"text": each["text"].replace("{settlement_rules}", default_rule("en"))}
        for each in default_clauses("en")
    ]
    in_english(cast, spelt)
    assert has_default_payment_clause(spelt, {}, "en")
    assert not has_default_payment_clause(spelt, RULES, "en")

    set_to(cast)

    assert round_of(cast).clauses == default_clauses("en")


def test_rules_are_printed_even_if_no_clause_words_them(cast):
    clauses = [{"title": "Payment", "text": "Whatever is done is paid."}]
    in_english(cast, clauses)
    set_to(cast)

    assert not has_default_payment_clause(clauses, {}, "en")
    assert "60% is deducted beyond 2%" in document_of(preview_terms(cast.draft())).body()


@pytest.mark.parametrize(
    ("changes", "path", "message"),
    [
        (
            {"groups": [GROUPS[0] | {"excess": GROUPS[0]["excess"][:1] * 2}]},
            "groups[0].excess[1].from",
            "Group 1, band 2 of an excess: it must start above the band before it.",
        ),
        (
            {"groups": [GROUPS[0], GROUPS[1] | {"sections": ["medical"]}]},
            "groups[1].sections[0]",
            "Group 2: “Medical DRG weight” is already in a group.",
        ),
        (
            {"quality": QUALITY | {"objectives": [QUALITY["objectives"][0] | {"threshold": 1}]}},
            "quality.objectives[0].threshold",
            "Objective 1: the threshold cannot be better than the target.",
        ),
        ({"ceiling": "0.5"}, "ceiling", "Settlement rules: it must be at least 1."),
        ({"groups": [GROUPS[0] | {"name": "a\u202eb"}]}, "groups[0].name", "This holds a control character"),
    ],
)
def test_a_fault_is_named_by_its_place(cast, changes, path, message):
    with refused(path) as refusal:
        set_to(cast, changes)

    assert refusal.value.message.startswith(message)
    assert round_of(cast).settlement_rules == {}


def test_a_copy_leaves_out_lines_that_the_other_hospital_lacks(cast):
    set_to(cast)
    arguments = {
        "actor": cast.administration,
        "source": cast.negotiation,
        "targets": [cast.other_negotiation],
    }

    copy_rules(**arguments, with_objectives=False)
    without = round_of(cast, cast.other_negotiation).settlement_rules
    cast.offer(negotiation=cast.other_negotiation)
    copy_rules(**arguments, with_objectives=True)

    assert (without["groups"], without["quality"]["objectives"]) == (GROUPS[:1], [])
    assert round_of(cast, cast.other_negotiation).settlement_rules == RULES


def test_a_copy_reaches_all_or_none(cast):
    set_to(cast)
    targets = [cast.open(cast.other_hospital, 2028), cast.other_negotiation]
    cast.signed(cast.offer(negotiation=cast.other_negotiation))

    with refused("already_signed") as refusal:
        copy_rules(actor=cast.administration, source=cast.negotiation, targets=targets, with_objectives=True)

    assert refusal.value.message.startswith("Hospital Universitario · 2027")
    assert round_of(cast, targets[0]).settlement_rules == {}


def suggest(cast, subject="rules", **fields):
    fields = {"actor": cast.direction, "reason": "Fairer"} | fields
    return suggestions.suggest(negotiation=cast.negotiation, subject=subject, **fields)


def test_a_suggestion_changes_nothing_until_it_is_taken(cast):
    key, revision = uuid.uuid4(), round_of(cast).revision
    made = [
        suggest(cast, changes={"groups": GROUPS, "ceiling": "1.03"}, key=key),
        suggest(cast, "objectives", changes={"quality": QUALITY}),
        suggest(cast, "clause", clause=2, changes={"text": "Un año."}),
    ]
    assert suggest(cast, key=key) == made[0]
    assert round_of(cast).revision == revision

    for suggestion in [*made, *made]:
        assert suggestions.take(actor=cast.administration, suggestion=suggestion).state == "taken"

    assert (round_of(cast).settlement_rules, round_of(cast).revision) == (RULES, revision + 3)
    assert round_of(cast).clauses[1] == {"title": "Vigencia", "text": "Un año."}


@pytest.mark.parametrize(
    "fields", [{"changes": {"ceiling": "1.1"}}, {"subject": "clause", "clause": 1, "changes": {"title": "A"}}]
)
def test_a_suggestion_cannot_undo_a_later_change(cast, fields):
    suggestion = suggest(cast, **fields)
    set_to(cast)
    in_english(cast)

    with refused("overtaken"):
        suggestions.take(actor=cast.administration, suggestion=suggestion)


def test_a_comment_is_answered_and_a_closed_suggestion_stays_closed(cast):
    comment, withdrawn = suggest(cast), suggest(cast, changes={"ceiling": 1})
    with refused("answer"):
        suggestions.leave(actor=cast.administration, suggestion=comment, answer=" ")
    answered = suggestions.leave(actor=cast.administration, suggestion=comment, answer="No")
    suggestions.withdraw(actor=cast.management, suggestion=withdrawn)

    assert (answered.is_comment, answered.state, answered.answer) == (True, "left", "No")
    with refused("closed"):
        suggestions.take(actor=cast.administration, suggestion=withdrawn)
    assert round_of(cast).settlement_rules == {}


@pytest.mark.parametrize(
    ("fields", "refusal"),
    [
        ({"reason": ""}, "reason"),
        ({"changes": {"quality": QUALITY}}, "quality"),
        ({"changes": {"ceiling": "0.9"}}, "ceiling"),
        ({"subject": "prices"}, "subject"),
        ({"subject": "clause"}, "clause"),
        ({"subject": "clause", "clause": 99}, "clause"),
        ({"subject": "clause", "clause": 1, "changes": {"text": "{nothing}"}}, "text"),
    ],
)
def test_a_faulty_suggestion_is_refused(cast, fields, refusal):
    with refused(refusal):
        suggest(cast, **fields)


def test_suggestions_are_limited_and_end_with_the_talks(cast, monkeypatch):
    monkeypatch.setattr(suggestions, "MAX_OPEN", 1)
    made = suggest(cast, changes={"ceiling": 1})
    with refused("too_many"):
        suggest(cast)
    cast.agreement()
    with refused("already_agreed"):
        suggest(cast)
    with refused("already_agreed"):
        suggestions.take(actor=cast.administration, suggestion=made)
