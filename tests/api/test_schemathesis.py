"""Every operation, with real ids: one call that must succeed, then generated ones, valid and not."""

import pytest
import schemathesis
from django.core import signals
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections, transaction
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from negotiation.api.views.index import openapi_document
from tests.api.working_calls import working_calls

pytestmark = pytest.mark.both_databases

CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]
SEEDED = settings(derandomize=True, database=None, deadline=None, phases=[Phase.generate])
EXAMPLES = 10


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
    calls, refused, failures = working_calls(cast), {}, []
    for operation in (found.ok() for found in schema.get_all_operations()):
        name, resource = operation.definition.raw["operationId"], operation.path.split("/")[3]
        actor, subject, working = calls.get(name) or calls.get(resource, (cast.management, None, None))
        ids, secret = {"id": str(subject.pk)} if "{id}" in operation.path else {}, api(actor).secret
        content = {"query" if operation.method == "get" else "body": working} if working else {}

        try:
            if (status := check(operation.Case(path_parameters=ids, **content), secret)) >= 300:
                refused[name] = status
            if operation.body or operation.query or operation.headers:
                fuzz(operation, ids, working, secret)
        except (Exception, BaseExceptionGroup) as failure:
            # The run is long, so it tells of every operation that fails.
            failures.append(BaseExceptionGroup(name, [failure]))

    if failures:
        raise BaseExceptionGroup(f"Operations failed, and these were refused: {refused}", failures)
    # This one takes a PDF signed with a personal certificate.
    assert refused == {"contracts_versions_create": 400}
