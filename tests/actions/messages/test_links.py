import uuid

import pytest
from django.urls import reverse

from negotiation.actions.messages.links import event_path
from negotiation.models import Event

HOSPITAL, NEGOTIATION, PROPOSAL, SUBJECT = (uuid.UUID(int=number) for number in range(1, 5))
OF_HOSPITAL = {"hospital_id": HOSPITAL}
OF_NEGOTIATION = OF_HOSPITAL | {"negotiation_id": NEGOTIATION}
OF_PROPOSAL = OF_NEGOTIATION | {"proposal_id": PROPOSAL}


@pytest.mark.parametrize(
    ("about", "data", "page", "args"),
    [
        (OF_NEGOTIATION, {"suggestion": str(SUBJECT)}, "suggestion", [SUBJECT]),
        (OF_NEGOTIATION, {"page": "returns"}, "returns", [NEGOTIATION]),
        (OF_PROPOSAL, {"contract_id": str(SUBJECT), "agreement_id": str(PROPOSAL)}, "contract", [SUBJECT]),
        (OF_NEGOTIATION, {"agreement_id": str(SUBJECT)}, "sign", [SUBJECT]),
        (OF_PROPOSAL, {}, "proposal", [PROPOSAL]),
        (OF_NEGOTIATION, {}, "negotiation", [NEGOTIATION]),
        (OF_HOSPITAL, {}, "hospital", [HOSPITAL]),
        ({}, {}, "home", []),
    ],
)
def test_an_event_leads_to_the_narrowest_thing_that_it_is_about(about, data, page, args):
    assert event_path(Event(data=data, **about)) == reverse(page, args=args)
