from tests.guards.routes.table import ADMINISTRATION, REGION, form, routes

routes("", "overview overview_export api:overview", GET=REGION)
routes("", "api:overview-budget", PUT=ADMINISTRATION)
routes("year", "regional_budget", **form(ADMINISTRATION))
