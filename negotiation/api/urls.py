from django.urls import include, path, re_path
from rest_framework.routers import SimpleRouter

from negotiation.api import openapi  # noqa: F401  Importing it registers the two ways to authenticate.
from negotiation.api.views import accounts, hospitals, index, particulars, reports, signing
from negotiation.api.views.follow_up import returns, settlements
from negotiation.api.views.messages import inbox, threads
from negotiation.api.views.negotiating import amendments, negotiations, offers, proposals, rules, solving
from negotiation.api.views.region import splits, year

router = SimpleRouter(use_regex_path=False)
router.register("hospitals", hospitals.Hospitals, "hospital")
router.register("negotiations", negotiations.Negotiations, "negotiation")
router.register("negotiations", rules.Rules, "rules")
router.register("negotiations", settlements.Settlements, "settlement")
router.register("negotiations", returns.Year, "year")
router.register("negotiations", particulars.FileNumbers, "particulars")
router.register("returns", returns.Returns, "return")
router.register("return-drafts", returns.ReturnDrafts, "return-draft")
router.register("suggestions", rules.Suggestions, "suggestion")
router.register("amendments", amendments.Amendments, "amendment")
router.register("locks", negotiations.Locks, "lock")
router.register("proposals", proposals.Proposals, "proposal")
router.register("proposals", rules.ProposalRules, "proposal-rules")
router.register("offers", offers.Offers, "offer")
router.register("agreements", signing.Agreements, "agreement")
router.register("contracts", signing.Contracts, "contract")
router.register("overview", year.Year, "overview")
router.register("splits", splits.Splits, "split")
router.register("threads", threads.Threads, "thread")
router.register("comments", threads.Comments, "comment")
router.register("history", threads.History, "event")
router.register("inbox/awaiting", inbox.Awaiting, "awaiting")
router.register("inbox/notifications", inbox.Notifications, "notification")

version_1 = [
    path("", index.Root.as_view(), name="root"),
    path("openapi.json", index.OpenAPI.as_view(), name="openapi"),
    path("docs/", index.Viewer.as_view(), name="docs"),
    path("me/", accounts.Me.as_view({"get": "retrieve"}), name="me"),
    path(
        "administration/",
        particulars.Administration.as_view({"get": "retrieve", "put": "update"}),
        name="administration",
    ),
    path(
        "administration/logo/",
        particulars.Logo.as_view({"post": "create", "delete": "destroy"}),
        name="administration-logo",
    ),
    path("solve/", solving.Solve.as_view({"post": "create"}), name="solve"),
    path("ward-limit/", solving.Solve.as_view({"get": "ward_limit"}), name="ward-limit"),
    path("comparison/", reports.Comparison.as_view({"get": "retrieve"}), name="comparison"),
    path("overview/", reports.Overview.as_view({"get": "retrieve"}), name="overview"),
    path("overview/budget/", reports.Overview.as_view({"put": "budget"}), name="overview-budget"),
    *router.urls,
]

app_name = "api"
urlpatterns = [
    path("v1/", include(version_1)),
    re_path("", index.Unknown.as_view(), name="unknown"),
]
