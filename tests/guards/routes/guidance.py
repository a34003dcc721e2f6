from tests.guards.routes.table import ANYONE, routes

routes("", "guide", GET=ANYONE)
