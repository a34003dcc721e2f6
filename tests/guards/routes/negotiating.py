from tests.guards.routes.table import (
    ADMINISTRATION,
    BOTH_SIDES,
    PAIR,
    REASON,
    SENDERS,
    THREE,
    USERS,
    Facing,
    Own,
    form,
    routes,
)

routes("", "home workbook_template api:negotiation-list api:proposal-list api:offer-list", GET=USERS)
routes("", "api:awaiting-list", GET=USERS)
routes("", "api:solve", POST=USERS)
routes("", "api:ward-limit", GET=USERS)
routes("", "negotiation_open", **form(ADMINISTRATION))
routes("hospital", "api:hospital-negotiations", POST=ADMINISTRATION)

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
routes("proposal", "results_weights results_ceiling results_switch", GET=BOTH_SIDES)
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
routes("negotiation", "negotiation_cancel", REASON, **form(ADMINISTRATION))
routes("negotiation", "api:negotiation-cancel", REASON, POST=ADMINISTRATION)
