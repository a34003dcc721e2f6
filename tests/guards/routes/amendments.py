from tests.guards.routes.table import BOTH_SIDES, REASON, SENDERS, THREE, USERS, form, routes

routes("", "api:amendment-list", GET=USERS)
routes("signed negotiation", "amendment_open", **form(SENDERS))
routes("signed negotiation", "api:negotiation-amendments", POST=SENDERS)
routes(
    "signed negotiation",
    "consolidated_text api:negotiation-consolidated-text api:negotiation-in-force",
    GET=BOTH_SIDES,
)
routes("amendment", "api:amendment-detail", GET=BOTH_SIDES)
routes("amendment", "amendment_abandon", REASON, **form(THREE))
routes("amendment", "api:amendment-abandon", REASON, POST=THREE)
routes("round", "round", GET=BOTH_SIDES)
