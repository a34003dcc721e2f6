from tests.guards.routes.table import ANYONE, routes

routes("", "set_language", POST=ANYONE)
routes("", "api:root api:openapi api:docs", GET=ANYONE)
routes("nothing", "api:unknown", GET=ANYONE)
