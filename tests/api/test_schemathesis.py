"""Every operation, with real ids: one call that must succeed, then generated ones, valid and not."""

import json
from decimal import Decimal

import pytest
import schemathesis
from django.core import signals
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections, transaction
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from negotiation.access.accounts import notifications
from negotiation.actions.messages import threads
from negotiation.actions.negotiating import drafts, locks, offers
from negotiation.actions.signing.sealing import seal_contract
from negotiation.api.views.index import openapi_document
from tests.cast import PASSWORD, example

pytestmark = pytest.mark.both_databases

CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]
SEEDED = settings(derandomize=True, database=None, deadline=None, phases=[Phase.generate])
EXAMPLES = 10


def working_calls(cast):
    """By operation id: who calls, the id in the path, and a body or query that is in order."""
    boss, manager, talks = cast.administration, cast.management, cast.negotiation
    contract = cast.signed(cast.offer(negotiation=cast.open(cast.hospital, 2026))).contract
    seal_contract(contract.pk)
    agreement = cast.agreement(cast.offer(negotiation=cast.other_negotiation))
    outdated = cast.shared()
    lock = locks.set_lock(actor=boss, negotiation=talks, goal="budget", level=Decimal(1000))
    offer, draft, shared = cast.offer(), cast.draft(), cast.shared()
    for endorser in cast.hospital_pair(talks):
        offers.endorse(actor=endorser, proposal=shared)
    drafts.counter(actor=manager, proposal=shared, scenario=example("district-infeasible"))
    thread = threads.start_thread(actor=manager, proposal=offer.proposal, text="@auditor", audience="both")
    service = cast.hospital.services.create(code="MIR", name="Medicine")
    past = {"year": 2026, "code": "MIR-M", "kind": "medical", "cases": 1000, "weight": 1500, "stays": 6000}
    cast.hospital.past_activity.create(service=service, **past)
    prices = {"medical_price": "1900", "surgical_price": "2500.50"}
    titled, reason, text = {"title": "Plan"}, {"reason": "Because"}, {"text": "Noted"}
    proof = {"terms_hash": agreement.terms_hash, "password": PASSWORD}
    upload = {"file": json.dumps(example()).encode()}
    return {
        # What is not listed below is called by the management with its resource's id and nothing else.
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
        "hospitals_negotiations_create": (boss, cast.hospital, {"year": 2028}),
        "negotiations_deadline_update": (boss, talks, {"deadline": "2027-01-31"}),
        "negotiations_prices_update": (boss, talks, prices | {"line_prices": {"PARTO": "1"}}),
        "negotiations_clauses_update": (boss, talks, {"clauses": [titled | text]}),
        "negotiations_locks_create": (boss, talks, {"goal": "mean_stay", "level": "4.5"}),
        "negotiations_lock_order_update": (boss, talks, {"order": [str(lock.pk)]}),
        "negotiations_drafts_create": (manager, talks, titled | {"scenario": example("district-infeasible")}),
        "negotiations_draft_from_file_create": (manager, talks, titled | upload),
        "negotiations_draft_from_activity_create": (manager, talks, {"year": 2026}),
        "proposals_partial_update": (manager, draft, {"version": 1, "title": "Other"}),
        "proposals_destroy": (manager, draft, None),
        "proposals_share_create": (manager, draft, None),
        "proposals_redo_create": (manager, outdated, None),
        "proposals_middle_ground_create": (manager, shared, {"second": str(outdated.pk)}),
        "proposals_threads_create": (manager, shared, text),
        "offers_reject_create": (boss, offer, reason),
        "offers_waive_create": (boss, offer, reason | {"priority": 1}),
        "offers_accept_create": (boss, offer, {"waiver_reason": "Because"}),
        "agreements_sign_create": (boss, agreement, proof),
        "agreements_decline_create": (boss, agreement, reason),
        "contracts_versions_create": (manager, contract, upload),
        "threads_reply_create": (manager, thread, text),
        "comments_partial_update": (manager, thread.comments.get(), text),
    }


@pytest.fixture
def schema(db, settings):
    settings.ALLOWED_HOSTS = ["localhost"]
    schema = schemathesis.openapi.from_dict(openapi_document())
    schema.app = get_wsgi_application()
    # A real request closes the connection, and with it the test's transaction.
    for signal in (signals.request_started, signals.request_finished):
        signal.disconnect(close_old_connections)
    yield schema
    for signal in (signals.request_started, signals.request_finished):
        signal.connect(close_old_connections)


def check(case, secret):
    """Undone afterwards, so that each call finds the same state."""
    case.cookies = {}
    with transaction.atomic():
        response = case.call(headers={"Authorization": f"Bearer {secret}"})
        transaction.set_rollback(True)
    case.validate_response(response, checks=CHECKS)
    return response.status_code


def fuzz(operation, ids, working, secret):
    modes = [operation.as_strategy(mode, path_parameters=ids) for mode in schemathesis.GenerationMode]

    @settings(SEEDED, max_examples=EXAMPLES, suppress_health_check=list(HealthCheck))
    @given(st.one_of(modes), st.data())
    def run(case, data):
        case.path_parameters = ids
        if isinstance(case.body, dict) and case.body and working and data.draw(st.booleans()):
            # One generated field in a working body gets past the others' checks.
            field = data.draw(st.sampled_from(sorted(case.body)))
            case.body = working | {field: case.body[field]}
        check(case, secret)

    run()


def test_no_call_fails_or_departs_from_the_schema(schema, cast, api):
    calls, refused = working_calls(cast), {}
    for operation in (found.ok() for found in schema.get_all_operations()):
        name = operation.definition.raw["operationId"]
        actor, subject, working = calls.get(name) or calls.get(
            name.split("_")[0], (cast.management, None, None)
        )
        ids, secret = {"id": str(subject.pk)} if "{id}" in operation.path else {}, api(actor).secret
        content = {"query" if operation.method == "get" else "body": working} if working else {}

        if (status := check(operation.Case(path_parameters=ids, **content), secret)) >= 300:
            refused[name] = status
        if operation.body or operation.query or operation.headers:
            fuzz(operation, ids, working, secret)

    # This one takes a PDF signed with a personal certificate.
    assert refused == {"contracts_versions_create": 400}
