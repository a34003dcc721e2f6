from tests.guards.routes.table import ADMINISTRATION, BOTH_SIDES, routes

MANAGEMENT = frozenset({"management"})

routes(
    "year to settle", "api:settlement-settlement-preview api:settlement-settlement-workbook", GET=BOTH_SIDES
)
routes("year to settle", "api:settlement-quality-results", GET=BOTH_SIDES)
routes("year to settle", "api:settlement-report-results", POST=MANAGEMENT)
routes("year to settle", "api:settlement-confirm-results api:settlement-settlements", POST=ADMINISTRATION)
