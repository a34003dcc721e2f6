from django.urls import include, path

from negotiation.web.messages import threads
from negotiation.web.negotiating import (
    amendments,
    clauses,
    conditions,
    data_changes,
    drafts,
    from_activity,
    locks,
    negotiations,
    offers,
    opening,
    proposals,
)

of_negotiation = [
    path("", negotiations.negotiation, name="negotiation"),
    path("history/", negotiations.history, name="negotiation_history"),
    path("conditions/", conditions.conditions, name="negotiation_conditions"),
    path("deadline/", conditions.deadline, name="negotiation_deadline"),
    path("prices/", conditions.prices, name="negotiation_prices"),
    path("cancel/", opening.cancel, name="negotiation_cancel"),
    path("amend/", amendments.open_amendment, name="amendment_open"),
    path("consolidated.pdf", amendments.consolidated_text, name="consolidated_text"),
    path("clauses/", clauses.clauses, name="clauses"),
    path("locks/", locks.set_lock, name="lock_set"),
    path("locks/order/", locks.reorder, name="lock_order"),
    path("proposals/new/", drafts.new, name="proposal_new"),
    path("proposals/from-activity/", from_activity.from_activity, name="proposal_from_activity"),
]
of_proposal = [
    path("", proposals.proposal, name="proposal"),
    path("inputs/", proposals.inputs, name="proposal_inputs"),
    path("clauses/", proposals.clauses, name="proposal_clauses"),
    path("contract.pdf", proposals.preview, name="contract_preview"),
    path("comments/", threads.comments, name="proposal_comments"),
    path("copy/", drafts.copy, name="proposal_copy"),
    path("counter/", drafts.counter, name="proposal_counter"),
    path("redo/", drafts.redo, name="proposal_redo"),
    path("data-changes/", data_changes.review, name="proposal_data_changes"),
    path("discard/", drafts.discard, name="proposal_discard"),
    path("share/", drafts.share, name="proposal_share"),
    path("endorse/", offers.endorse, name="proposal_endorse"),
    path("unendorse/", offers.unendorse, name="proposal_unendorse"),
    path("offer/", offers.offer, name="proposal_offer"),
]
of_offer = [
    path("accept/", offers.accept, name="offer_accept"),
    path("reject/", offers.reject, name="offer_reject"),
    path("withdraw/", offers.withdraw, name="offer_withdraw"),
    path("waive/", offers.waive, name="offer_waive"),
]
of_thread = [
    path("", threads.thread, name="thread"),
    path("reply/", threads.reply, name="thread_reply"),
    path("resolve/", threads.resolve, name="thread_resolve"),
    path("reopen/", threads.reopen, name="thread_reopen"),
]
urlpatterns = [
    path("negotiations/new/", opening.open_negotiation, name="negotiation_open"),
    path("negotiations/<uuid:negotiation_id>/", include(of_negotiation)),
    path("locks/<uuid:lock_id>/lift/", locks.lift, name="lock_lift"),
    path("rounds/<uuid:round_id>/", negotiations.past_round, name="round"),
    path("amendments/<uuid:amendment_id>/abandon/", amendments.abandon, name="amendment_abandon"),
    path("proposals/<uuid:proposal_id>/", include(of_proposal)),
    path("offers/<uuid:offer_id>/", include(of_offer)),
    path("threads/<uuid:thread_id>/", include(of_thread)),
    path("comments/<uuid:comment_id>/edit/", threads.edit, name="comment_edit"),
    path("", include("negotiation.web.negotiating.rules.urls")),
]
