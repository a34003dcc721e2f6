from tests.guards.routes.table import ANYONE, THREE, Own, form, routes

routes("", "guide", GET=ANYONE)
routes("proposal", "proposal_data_changes", **form(Own(THREE)))
routes("proposal", "api:proposal-data-changes", GET=Own(THREE))
routes("proposal", "api:proposal-take-data-changes api:proposal-leave-data-changes", POST=Own(THREE))
