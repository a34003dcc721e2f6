"""Short ways through an amendment."""

import copy
import datetime

from django.utils import timezone

from negotiation.actions.negotiating import amendments, drafts
from tests import clock


def open_one(cast, negotiation, actor=None, month=7, reason="Plan de lista de espera", **fields):
    actor = actor or cast.administration
    return amendments.open_amendment(
        actor=actor, negotiation=negotiation, reason=reason, effective_month=month, **fields
    )


def first_draft(cast, negotiation, actor=None, title=""):
    return drafts.draft_from_contract(
        actor=actor or cast.administration, negotiation=negotiation, title=title
    )


def line_of(scenario, code):
    return next(line for line in scenario["lines"] if line["code"] == code)


def edited(draft, budget=None, **more_cases):
    scenario = copy.deepcopy(draft.scenario)
    for code, more in more_cases.items():
        line_of(scenario, code)["target"] += more
    if budget is not None:
        scenario["goals"]["budget"] = str(budget)
    return saved(draft, scenario)


def saved(draft, scenario):
    return drafts.save_draft(actor=draft.author, draft=draft, version=draft.version, scenario=scenario)


def offered(cast, draft):
    return cast.put_on_table(drafts.share(actor=draft.author, draft=draft))


def amend(cast, negotiation, month=7, reason="Plan de lista de espera", **edit):
    """Gives the signed agreement."""
    open_one(cast, negotiation, month=month, reason=reason)
    return cast.signed(offered(cast, edited(first_draft(cast, negotiation, title=reason), **edit)))


def travel_to(monkeypatch, *day):
    """From now on the clock runs from noon of that day."""
    noon = datetime.datetime(*day, 12, tzinfo=datetime.UTC)
    monkeypatch.setattr(timezone, "datetime", clock.running_from(noon))
