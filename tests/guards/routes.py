"""Every route: what its address names, and who may use each method. A method not listed is not served."""

from typing import NamedTuple

from django.urls import get_resolver

REGION = frozenset({"administration", "auditor"})
HOSPITAL = frozenset({"management", "direction", "observer"})
BOTH_SIDES = REGION | HOSPITAL
USERS = BOTH_SIDES | {"other_management", "superuser"}
ANYONE = USERS | {"stranger"}

ADMINISTRATION = frozenset({"administration"})
PAIR = frozenset({"management", "direction"})
THREE = ADMINISTRATION | PAIR
SENDERS = INVITERS = frozenset({"administration", "management"})


class Own(frozenset):
    """Only for what is their own side's."""


class Facing(frozenset):
    """Only for what is the other side's."""


class Author(frozenset):
    """Only for what they wrote themselves."""


class Route(NamedTuple):
    about: str
    methods: dict
    body: dict


ROUTES = {}


def routes(about, names, body=None, **methods):
    for name in names.split():
        assert name not in ROUTES, name
        ROUTES[name] = Route(about, methods, body or {})


def form(people):
    return {"GET": people, "POST": people}


REASON = {"reason": "Because"}

routes("", "login login_code password_reset verify", **form(ANYONE))
routes("", "logout set_language", POST=ANYONE)
routes("", "api:root api:openapi api:docs", GET=ANYONE)
routes("invitation link", "invitation", **form(ANYONE))
routes("reset link", "password_reset_confirm", **form(ANYONE))
routes("nothing", "api:unknown", GET=ANYONE)
routes("", "home hospitals people inbox tokens workbook_template", GET=USERS)
routes("", "account password_change token_new", **form(USERS))
routes("", "second_factor_start second_factor_enrol second_factor_off recovery_codes", **form(USERS))
routes("", "api:me api:hospital-list api:negotiation-list api:proposal-list api:offer-list", GET=USERS)
routes("", "api:agreement-list api:contract-list api:thread-list api:event-list", GET=USERS)
routes("", "api:awaiting-list api:notification-list", GET=USERS)
routes("", "api:solve api:notification-read-all", POST=USERS)
routes("", "overview overview_export api:overview", GET=REGION)
routes("", "hospital_add administration_name negotiation_open", **form(ADMINISTRATION))
routes("", "api:overview-budget", PUT=ADMINISTRATION)
routes("year", "regional_budget", **form(ADMINISTRATION))
routes("administration", "invite", **form(ADMINISTRATION))
routes("token", "token_revoke", **form(USERS))
routes("notification", "notification", GET=USERS)
routes("notification", "api:notification-read", POST=USERS)
routes("newest notification", "inbox_read", POST=USERS)
routes("invitation", "invitation_revoke", **form(INVITERS))
routes("membership", "member member_remove", **form(INVITERS))

routes("hospital", "hospital hospital_people api:hospital-detail api:hospital-activity", GET=BOTH_SIDES)
routes("hospital", "hospital_change", **form(ADMINISTRATION))
routes("hospital", "hospital_invite", **form(INVITERS))
routes("hospital", "api:hospital-negotiations", POST=ADMINISTRATION)
routes("hospital", "import_start", **form(PAIR))
routes("import", "import", **form(PAIR))
routes("import", "import_progress import_left_out", GET=PAIR)
routes("import", "import_read_again import_cancel", POST=PAIR)
routes("", "catalogues", GET=USERS, POST=THREE | {"other_management"})
routes("catalogue", "catalogue", GET=USERS)
routes("catalogue", "catalogue_remove", **form(Own(THREE)))
routes("subject", "data_add", **form(PAIR))
routes("item", "data_change data_remove", **form(PAIR))
routes("service", "service_restore", POST=PAIR)

routes("negotiation", "negotiation negotiation_history negotiation_conditions", GET=BOTH_SIDES)
routes("negotiation", "api:negotiation-detail api:negotiation-lockable", GET=BOTH_SIDES)
routes("negotiation", "negotiation_deadline negotiation_prices lock_set lock_order", **form(ADMINISTRATION))
routes("negotiation", "clauses", GET=BOTH_SIDES, POST=ADMINISTRATION)
routes("negotiation", "api:negotiation-clauses api:negotiation-deadline", PUT=ADMINISTRATION)
routes("negotiation", "api:negotiation-prices api:negotiation-lock-order", PUT=ADMINISTRATION)
routes("negotiation", "api:negotiation-locks", POST=ADMINISTRATION)
routes("negotiation", "proposal_new", **form(THREE))
routes("negotiation", "api:negotiation-drafts api:negotiation-draft-from-file", POST=THREE)
routes("negotiation", "api:negotiation-draft-from-contract", POST=THREE)
routes("negotiation", "proposal_from_activity", **form(THREE))
routes("negotiation", "api:negotiation-draft-from-activity", POST=THREE)
routes("lock", "lock_lift", **form(ADMINISTRATION))
routes("lock", "api:lock-detail", GET=BOTH_SIDES, DELETE=ADMINISTRATION)
routes("compared", "compare", GET=BOTH_SIDES, POST=THREE)
routes("compared by the API", "api:comparison", GET=BOTH_SIDES)

routes("proposal", "proposal proposal_inputs proposal_clauses workbench", GET=BOTH_SIDES)
routes("proposal", "proposal_scenario proposal_workbook contract_preview", GET=BOTH_SIDES)
routes("proposal", "results_lines results_curve results_answers results_why results_what_if", GET=BOTH_SIDES)
routes("proposal", "api:proposal-audiences api:proposal-workbook api:proposal-preview", GET=BOTH_SIDES)
routes("proposal", "api:proposal-contract-preview", GET=BOTH_SIDES)
routes("proposal", "proposal_comments", **form(BOTH_SIDES))
routes("proposal", "api:proposal-threads", POST=BOTH_SIDES)
routes("proposal", "api:proposal-detail", GET=BOTH_SIDES, PATCH=Own(THREE), DELETE=Own(THREE))
routes("proposal", "workbench_save results_counter proposal_copy proposal_counter proposal_redo", POST=THREE)
routes("proposal", "api:proposal-counter api:proposal-duplicate api:proposal-redo", POST=THREE)
routes("proposal", "api:proposal-middle-ground", POST=THREE)
routes("proposal", "api:proposal-share", POST=Own(THREE))
routes(
    "proposal", "proposal_share proposal_discard", {"title": "Plan", "version": 1}, GET=THREE, POST=Own(THREE)
)
routes("proposal", "proposal_endorse api:proposal-endorse api:proposal-unendorse", POST=Own(PAIR))
routes("proposal", "proposal_unendorse", GET=PAIR, POST=Own(PAIR))
routes("proposal", "proposal_offer", GET=SENDERS, POST=Own(SENDERS))
routes("proposal", "api:proposal-offer", POST=Own(SENDERS))

routes("offer", "api:offer-detail", GET=BOTH_SIDES)
routes("offer", "offer_accept", **form(THREE))
routes("offer", "api:offer-accept", POST=THREE)
routes("offer", "offer_reject", REASON, GET=THREE, POST=Facing(THREE))
routes("offer", "api:offer-reject", REASON, POST=Facing(THREE))
routes("offer", "offer_withdraw", GET=SENDERS, POST=Own(SENDERS))
routes("offer", "api:offer-withdraw", POST=Own(SENDERS))
routes("offer", "offer_waive", **form(ADMINISTRATION))
routes("offer", "api:offer-waive", POST=ADMINISTRATION)

routes("agreement", "agreement_pdf agreement_terms api:agreement-detail", GET=BOTH_SIDES)
routes("agreement", "api:agreement-pdf api:agreement-terms", GET=BOTH_SIDES)
routes("agreement", "sign", GET=BOTH_SIDES, POST=THREE)
routes("agreement", "api:agreement-sign api:agreement-decline", POST=THREE)
routes("contract", "contract contract_sealing", GET=BOTH_SIDES, POST=THREE)
routes("contract", "contract_pdf api:contract-detail api:contract-pdf", GET=BOTH_SIDES)
routes("contract", "api:contract-retry api:contract-versions", POST=THREE)
routes("version", "contract_version", GET=BOTH_SIDES)

routes("thread", "thread api:thread-detail", GET=BOTH_SIDES)
routes("thread", "thread_reply thread_resolve thread_reopen", POST=BOTH_SIDES)
routes("thread", "api:thread-reply api:thread-resolve api:thread-reopen api:thread-read", POST=BOTH_SIDES)
routes("comment", "comment_edit", {"text": "Edited"}, POST=Author(BOTH_SIDES))
routes("comment", "api:comment-detail", {"text": "Edited"}, GET=BOTH_SIDES, PATCH=Author(BOTH_SIDES))


def served(patterns=None, namespace=""):
    """The name of each route that the product has. One with no name gives None."""
    for pattern in patterns or get_resolver().url_patterns:
        if hasattr(pattern, "url_patterns"):
            inner = f"{namespace}{pattern.namespace}:" if pattern.namespace else namespace
            yield from served(pattern.url_patterns, inner) if pattern.url_patterns else ()
        else:
            yield pattern.name and namespace + pattern.name
