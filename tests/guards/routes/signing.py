from tests.guards.routes.table import ANYONE, BOTH_SIDES, THREE, USERS, form, routes

routes("", "verify", **form(ANYONE))
routes("", "api:agreement-list api:contract-list", GET=USERS)
routes("agreement", "agreement_pdf agreement_terms api:agreement-detail", GET=BOTH_SIDES)
routes("agreement", "api:agreement-pdf api:agreement-terms", GET=BOTH_SIDES)
routes("agreement", "sign", GET=BOTH_SIDES, POST=THREE)
routes("agreement", "api:agreement-sign api:agreement-decline", POST=THREE)
routes("contract", "contract contract_sealing", GET=BOTH_SIDES, POST=THREE)
routes("contract", "contract_pdf api:contract-detail api:contract-pdf", GET=BOTH_SIDES)
routes("contract", "api:contract-retry api:contract-versions", POST=THREE)
routes("version", "contract_version", GET=BOTH_SIDES)
