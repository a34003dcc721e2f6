from tests.guards.routes.table import ADMINISTRATION, REGION, form, routes

routes("", "overview overview_export api:overview", GET=REGION)
routes("", "api:overview-budget", PUT=ADMINISTRATION)
routes("year", "regional_budget", **form(ADMINISTRATION))
routes(
    "",
    "regional_follow_up regional_follow_up_sheet regional_payments regional_payments_sheet "
    "api:overview-follow-up api:overview-follow-up-sheet api:overview-payments-sheet splits",
    GET=REGION,
)
routes("", "split_new", **form(ADMINISTRATION))
routes("", "api:split-list", GET=REGION, POST=ADMINISTRATION)
routes("compared splits", "split_compare", GET=REGION)
routes("split", "split split_plans split_export api:split-plans api:split-workbook", GET=REGION)
routes("split", "split_save split_copy api:split-copy api:split-apply", POST=ADMINISTRATION)
routes("split", "split_delete split_apply", **form(ADMINISTRATION))
routes("split", "api:split-preview", GET=ADMINISTRATION)
routes("split", "api:split-detail", GET=REGION, PATCH=ADMINISTRATION, DELETE=ADMINISTRATION)
