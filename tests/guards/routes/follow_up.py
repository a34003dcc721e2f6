from tests.guards.routes.table import BOTH_SIDES, PAIR, SENDERS, form, routes

MANAGEMENT = frozenset({"management"})
YEAR = "year under way"

routes(YEAR, "follow_up follow_up_report payments payments_sheet", GET=BOTH_SIDES)
routes(YEAR, "api:year-follow-up api:year-follow-up-pdf api:year-follow-up-workbook", GET=BOTH_SIDES)
routes(YEAR, "api:year-payments-workbook", GET=BOTH_SIDES)
routes(YEAR, "returns api:year-return-drafts", GET=BOTH_SIDES, POST=PAIR)
routes(YEAR, "api:year-returns", GET=BOTH_SIDES, POST=MANAGEMENT)
routes(YEAR, "returns_send api:year-send-return-drafts", POST=MANAGEMENT)
routes(YEAR, "api:year-return-workbook", GET=PAIR)
routes(YEAR, "api:year-return-threads", POST=BOTH_SIDES)
# Medical direction may too, once an amendment is open.
routes(YEAR, "follow_up_amend api:year-draft-from-forecast", POST=SENDERS)
routes("month", "return", GET=BOTH_SIDES)
routes("month", "return_comments", **form(BOTH_SIDES))
routes("month", "return_edit", **form(PAIR))
routes("month", "return_workbook", GET=PAIR)
routes("return", "api:return-detail", GET=BOTH_SIDES)
routes("return draft", "return_discard", POST=PAIR)
routes("return draft", "api:return-draft-detail", GET=PAIR, DELETE=PAIR)
