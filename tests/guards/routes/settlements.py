from tests.guards.routes.table import ADMINISTRATION, BOTH_SIDES, THREE, form, routes

MANAGEMENT = frozenset({"management"})

routes(
    "year to settle", "api:settlement-settlement-preview api:settlement-settlement-workbook", GET=BOTH_SIDES
)
routes("year to settle", "api:settlement-quality-results", GET=BOTH_SIDES)
routes("year to settle", "api:settlement-report-results", POST=MANAGEMENT)
routes("year to settle", "api:settlement-confirm-results api:settlement-settlements", POST=ADMINISTRATION)
routes("year to settle", "settlement settlement_workbook", GET=BOTH_SIDES)
routes("year to settle", "settlement_propose", **form(ADMINISTRATION))
routes("year to settle", "quality_results", GET=BOTH_SIDES, POST=ADMINISTRATION | MANAGEMENT)
routes("negotiation", "api:settlement-draft-from-returns", POST=THREE)
