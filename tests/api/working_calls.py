"""For every operation of the API, a call that succeeds."""

import io
import json
from decimal import Decimal

from PIL import Image

from negotiation.access.accounts import notifications
from negotiation.actions.follow_up.returns import save_draft
from negotiation.actions.messages import threads
from negotiation.actions.negotiating import drafts, locks, offers
from negotiation.actions.negotiating.data_changes import data_changes
from negotiation.actions.negotiating.from_activity import draft_from_activity
from negotiation.actions.negotiating.rules import set_rules
from negotiation.actions.negotiating.suggestions import suggest
from negotiation.actions.region.applying import preview_split
from negotiation.actions.signing.sealing import seal_contract
from tests import amending, settling, splits
from tests.cast import PASSWORD, example
from tests.returns import agreed_in, send_months, signed_year, twelfth
from tests.rules import RULES

TITLED, REASON, TEXT = {"title": "Plan"}, {"reason": "Because"}, {"text": "Noted"}


def working_calls(cast):
    """Who calls, the subject whose id is in the path, and a body or query that is in order.

    The key is an operation's id or, for the operations that have no entry, the first part of their path.
    """
    year = signed_year(cast, 2026)
    # The order matters: new rules outdate proposals, and a split's fingerprint covers all that came before.
    return (
        rules(cast)
        | negotiating(cast, year)
        | hospital_data(cast)
        | particulars(cast)
        | amendments(cast, year)
        | returns(cast, year)
        | settlement(cast)
        | region(cast)
    )


def rules(cast):
    boss, manager, talks = cast.administration, cast.management, cast.negotiation
    set_rules(actor=boss, negotiation=talks, changes=RULES)
    wish = REASON | {"subject": "rules", "changes": {"ceiling": "1.05"}}
    suggestion = suggest(actor=manager, negotiation=talks, **wish)
    copies = {"targets": [str(cast.open(cast.other_hospital, 2028).pk)], "with_objectives": True}
    return {
        "suggestions": (manager, suggestion, None),
        "suggestions_take_create": (boss, suggestion, {"answer": "Yes"}),
        "suggestions_leave_create": (boss, suggestion, {"answer": "No"}),
        "negotiations_suggestions_create": (manager, talks, wish),
        "negotiations_settlement_rules_update": (boss, talks, RULES | {"ceiling": "1.02"}),
        "negotiations_copy_rules_create": (boss, talks, copies),
    }


def negotiating(cast, year):
    boss, manager, talks = cast.administration, cast.management, cast.negotiation
    contract = year.agreements.get().contract
    seal_contract(contract.pk)
    agreement = cast.agreement(cast.offer(negotiation=cast.other_negotiation))
    outdated = cast.shared()
    lock = locks.set_lock(actor=boss, negotiation=talks, goal="budget", level=Decimal(1000))
    offer, draft, shared = cast.offer(), cast.draft(), cast.shared()
    for endorser in cast.hospital_pair(talks):
        offers.endorse(actor=endorser, proposal=shared)
    drafts.counter(actor=manager, proposal=shared, scenario=example("district-infeasible"))
    thread = threads.start_thread(actor=manager, proposal=offer.proposal, text="@auditor", audience="both")
    prices = {"medical_price": "1900", "surgical_price": "2500.50"}
    proof = {"terms_hash": agreement.terms_hash, "password": PASSWORD}
    upload = {"file": json.dumps(example()).encode()}
    return {
        "hospitals": (manager, cast.hospital, None),
        "negotiations": (manager, talks, None),
        "locks": (boss, lock, None),
        "proposals": (manager, shared, None),
        "offers": (manager, offer, None),
        "agreements": (boss, agreement, None),
        "contracts": (manager, contract, None),
        "threads": (manager, thread, None),
        "comments": (manager, thread.comments.get(), None),
        "inbox": (manager, notifications(manager).first(), None),
        "overview": (boss, None, None),
        "solve_create": (manager, None, {"scenario": example("district-whole-activity"), "explain": True}),
        "comparison_retrieve": (manager, None, {"proposal": [str(outdated.pk), str(draft.pk)]}),
        "overview_budget_update": (boss, None, {"year": 2027, "amount": "1000"}),
        "ward_limit_retrieve": (manager, None, {"beds": 30, "risk": 0.05}),
        "hospitals_negotiations_create": (boss, cast.hospital, {"year": 2028}),
        "negotiations_cancel_create": (boss, talks, REASON),
        "negotiations_deadline_update": (boss, talks, {"deadline": "2027-01-31"}),
        "negotiations_prices_update": (boss, talks, prices | {"line_prices": {"PARTO": "1"}}),
        "negotiations_clauses_update": (boss, talks, {"clauses": [TITLED | TEXT]}),
        "negotiations_locks_create": (boss, talks, {"goal": "mean_stay", "level": "4.5"}),
        "negotiations_lock_order_update": (boss, talks, {"order": [str(lock.pk)]}),
        "negotiations_drafts_create": (manager, talks, TITLED | {"scenario": example("district-infeasible")}),
        "negotiations_draft_from_file_create": (manager, talks, TITLED | upload),
        "proposals_partial_update": (manager, draft, {"version": 1, "title": "Other"}),
        "proposals_destroy": (manager, draft, None),
        "proposals_share_create": (manager, draft, None),
        "proposals_redo_create": (manager, outdated, None),
        "proposals_middle_ground_create": (manager, shared, {"second": str(outdated.pk)}),
        "proposals_threads_create": (manager, shared, TEXT),
        "offers_reject_create": (boss, offer, REASON),
        "offers_waive_create": (boss, offer, REASON | {"priority": 1}),
        "offers_accept_create": (boss, offer, {"waiver_reason": "Because"}),
        "agreements_sign_create": (boss, agreement, proof),
        "agreements_decline_create": (boss, agreement, REASON),
        "contracts_versions_create": (manager, contract, upload),
        "threads_reply_create": (manager, thread, TEXT),
        "comments_partial_update": (manager, thread.comments.get(), TEXT),
    }


def hospital_data(cast):
    manager, talks = cast.management, cast.negotiation
    service = cast.hospital.services.create(code="MIR", name="Medicine")
    past = {"year": 2026, "code": "MIR-M", "kind": "medical", "cases": 1000, "weight": 1500, "stays": 6000}
    cast.hospital.past_activity.create(service=service, **past)
    draft = draft_from_activity(actor=manager, negotiation=talks, year=2026)
    cast.hospital.past_activity.update(cases=1100)
    seen = {"fingerprint": data_changes(draft).fingerprint}
    return {
        "hospitals_move_year_create": (manager, cast.hospital, {"year": 2026, "to": 2025}),
        "hospitals_remove_year_create": (manager, cast.hospital, {"year": 2026}),
        "negotiations_draft_from_activity_create": (manager, talks, {"year": 2026}),
        "proposals_data_changes_retrieve": (manager, draft, None),
        "proposals_take_data_changes_create": (manager, draft, seen),
        "proposals_leave_data_changes_create": (manager, draft, seen),
    }


def particulars(cast):
    boss, logo = cast.administration, io.BytesIO()
    Image.new("RGB", (30, 10), "teal").save(logo, "PNG")
    party = {"tax_number": "Q0000001H", "address": "Plaza Mayor, 1"}
    return {
        "administration": (boss, None, None),
        "administration_update": (boss, None, party | {"name": "Salud"}),
        "administration_logo_create": (boss, None, {"logo": logo.getvalue()}),
        "hospitals_particulars_update": (cast.management, cast.hospital, party | {"legal_name": "Ente"}),
        "negotiations_file_number_update": (boss, cast.negotiation, {"file_number": "CP-1"}),
    }


def amendments(cast, year):
    boss = cast.administration
    amendment = amending.open_one(cast, signed_year(cast, 2023))
    return {
        "amendments": (boss, amendment, None),
        "amendments_abandon_create": (boss, amendment, REASON),
        "negotiations_amendments_create": (boss, year, REASON | {"effective_month": 7}),
        "negotiations_in_force_retrieve": (boss, year, None),
        "negotiations_consolidated_text_retrieve": (boss, year, None),
    }


def returns(cast, year):
    manager, agreed = cast.management, agreed_in(cast, year)
    [sent] = send_months(cast, year, [1], pace=0.9)
    draft = save_draft(actor=manager, negotiation=year, month=2, lines=twelfth(agreed, 2))
    march = {"month": 3, "lines": json.loads(json.dumps(twelfth(agreed, 3), default=str))}
    bare = (manager, year, None)
    return {
        "returns": (manager, sent, None),
        "return-drafts": (manager, draft, None),
        "negotiations_returns_create": (manager, year, march),
        "negotiations_returns_list": bare,
        "negotiations_return_drafts_create": (manager, year, march),
        "negotiations_return_drafts_list": bare,
        "negotiations_send_return_drafts_create": (manager, year, {"ids": [str(draft.pk)]}),
        "negotiations_return_workbook_retrieve": (manager, year, {"month": 2}),
        "negotiations_return_threads_create": (manager, year, TEXT | {"month": 1}),
        "negotiations_follow_up_retrieve": bare,
        "negotiations_follow_up_pdf_retrieve": bare,
        "negotiations_follow_up_workbook_retrieve": bare,
        "negotiations_payments_workbook_retrieve": bare,
        "negotiations_draft_from_forecast_create": bare,
    }


def settlement(cast):
    boss, year = cast.administration, settling.ready_year(cast)
    result = {"code": "wait", "value": "60"}
    return {
        "negotiations_quality_results_retrieve": (boss, year, None),
        "negotiations_report_results_create": (cast.management, year, {"results": [result]}),
        "negotiations_confirm_results_create": (boss, year, {"results": [result | REASON]}),
        "negotiations_settlement_preview_retrieve": (boss, year, None),
        "negotiations_settlement_workbook_retrieve": (boss, year, None),
        "negotiations_settlements_create": (boss, year, {"adjustments": [REASON | {"amount": "-1"}]}),
    }


def region(cast):
    boss, figures = (
        cast.administration,
        splits.by_hospital(COM={"figure": "19000000"}, UNI={"figure": "21000000"}),
    )
    choices = {"name": "Autumn", "budget": "45000000", "hospitals": figures}
    split = splits.start(cast, **choices)
    seen = {"fingerprint": preview_split(actor=boss, split=split).fingerprint}
    return {
        "splits": (boss, split, None),
        "splits_create": (boss, None, choices | {"year": splits.YEAR}),
        "splits_partial_update": (boss, split, {"version": 1, "name": "Winter"}),
        "splits_apply_create": (boss, split, seen),
    }
