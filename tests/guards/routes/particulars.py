from tests.guards.routes.table import ADMINISTRATION, PAIR, USERS, form, routes

routes("", "api:administration", GET=USERS, PUT=ADMINISTRATION)
routes("", "api:administration-logo", POST=ADMINISTRATION, DELETE=ADMINISTRATION)
routes("hospital", "hospital_particulars", **form(PAIR))
routes("hospital", "api:hospital-particulars", PUT=PAIR)
routes("negotiation", "file_number", **form(ADMINISTRATION))
routes("negotiation", "api:particulars-file-number", PUT=ADMINISTRATION)
