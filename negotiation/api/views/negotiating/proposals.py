from typing import Any
from uuid import UUID

from django.http import HttpResponse
from rest_framework.request import Request
from rest_framework.response import Response

from negotiation import access
from negotiation.access import Permission
from negotiation.actions.messages import threads
from negotiation.actions.negotiating import data_changes, drafts, offers, previews
from negotiation.actions.negotiating.workbooks import proposal_workbook
from negotiation.api.base import Endpoint, documented, route
from negotiation.api.serializers.messages.threads import Audiences, Thread, ThreadInput
from negotiation.api.serializers.negotiating import proposals as serializers
from negotiation.api.serializers.negotiating.data_changes import (
    DataChanges,
    LeaveChangesInput,
    TakeChangesInput,
)
from negotiation.api.serializers.negotiating.offers import CheckedOffer, OfferInput
from negotiation.api.serializers.negotiating.scenarios import paths_in_scenario
from negotiation.models import Proposal
from negotiation.sheets.writer import XLSX_TYPE

_NEW_DRAFT: dict[str, Any] = {"gives": serializers.Proposal, "status": 201, "keyed": True}


class Proposals(Endpoint):
    @documented(
        "The proposals that you may see, newest first",
        gives=serializers.ProposalSummary,
        query=serializers.ProposalQuery,
    )
    def list(self, request: Request) -> Response:
        return self.show_filtered(
            serializers.ProposalSummary, access.proposals(self.user), serializers.ProposalQuery
        )

    @documented("A proposal with its scenario and result", gives=serializers.Proposal)
    def retrieve(self, request: Request, pk: UUID) -> Response:
        return self._show(pk)

    @documented("Edit a draft, and solve it again", takes=serializers.EditInput, gives=serializers.Proposal)
    def partial_update(self, request: Request, pk: UUID) -> Response:
        draft = self._own_proposal(pk, Permission.DRAFT)
        self.count_as_heavy()
        given = self.body(serializers.EditInput)
        with paths_in_scenario():
            return self.show(serializers.Proposal, drafts.save_draft(actor=self.user, draft=draft, **given))

    @documented("Discard a draft", gives=None)
    def destroy(self, request: Request, pk: UUID) -> Response:
        drafts.discard(actor=self.user, draft=self._own_proposal(pk, Permission.DRAFT))
        return Response(status=204)

    @route(
        "post",
        "Share a draft within your side, which freezes it",
        takes=serializers.ShareInput,
        gives=serializers.Proposal,
    )
    def share(self, request: Request, pk: UUID) -> Response:
        draft = self._own_proposal(pk, Permission.DRAFT)
        drafts.share(actor=self.user, draft=draft, **self.body(serializers.ShareInput))
        return self._show(pk)

    @route("get", "What has changed in the hospital's data since the draft was made", gives=DataChanges)
    def data_changes(self, request: Request, pk: UUID) -> Response:
        return self.show(DataChanges, data_changes.data_changes(self._own_proposal(pk, Permission.DRAFT)))

    @route("post", "Bring those changes into the draft", takes=TakeChangesInput, gives=serializers.Proposal)
    def take_data_changes(self, request: Request, pk: UUID) -> Response:
        draft = self._own_proposal(pk, Permission.DRAFT)
        self.count_as_heavy()
        data_changes.take_data_changes(actor=self.user, draft=draft, **self.body(TakeChangesInput))
        return self._show(pk)

    @route("post", "Leave the draft without those changes", takes=LeaveChangesInput, gives=None)
    def leave_data_changes(self, request: Request, pk: UUID) -> Response:
        draft = self._own_proposal(pk, Permission.DRAFT)
        data_changes.leave_data_changes(actor=self.user, draft=draft, **self.body(LeaveChangesInput))
        return Response(status=204)

    @route("post", "Answer it with a new draft", takes=serializers.CounterInput, **_NEW_DRAFT)
    def counter(self, request: Request, pk: UUID) -> Response:
        proposal, key = self._source(pk), self.key
        given = self.body(serializers.CounterInput)
        with paths_in_scenario():
            draft = drafts.counter(actor=self.user, proposal=proposal, key=key, **given)
        return self.show(serializers.Proposal, draft, 201)

    @route("post", "Copy it as a new draft", takes=serializers.TitleInput, **_NEW_DRAFT)
    def duplicate(self, request: Request, pk: UUID) -> Response:
        proposal = self._source(pk)
        draft = drafts.duplicate(
            actor=self.user, proposal=proposal, key=self.key, **self.body(serializers.TitleInput)
        )
        return self.show(serializers.Proposal, draft, 201)

    @route(
        "post", "Redo it under the current locks, prices and clauses", gives=serializers.Proposal, keyed=True
    )
    def redo(self, request: Request, pk: UUID) -> Response:
        """A draft is redone in place. Any other proposal gives a new draft."""
        return self.show(
            serializers.Proposal, drafts.redo(actor=self.user, proposal=self._source(pk), key=self.key)
        )

    @route("post", "Make a draft between it and another", takes=serializers.MiddleGroundInput, **_NEW_DRAFT)
    def middle_ground(self, request: Request, pk: UUID) -> Response:
        first = self._source(pk)
        given = self.body(serializers.MiddleGroundInput)
        given["second"] = access.get_proposal(self.user, given["second"])
        draft = drafts.middle_ground(actor=self.user, first=first, key=self.key, **given)
        return self.show(serializers.Proposal, draft, 201)

    @route("post", "Endorse it for your role", gives=serializers.Proposal)
    def endorse(self, request: Request, pk: UUID) -> Response:
        offers.endorse(actor=self.user, proposal=access.get_proposal(self.user, pk, whole=False))
        return self._show(pk)

    @route("post", "Take your role's endorsement back", gives=serializers.Proposal)
    def unendorse(self, request: Request, pk: UUID) -> Response:
        """If the proposal is on the table, this withdraws it."""
        offers.unendorse(actor=self.user, proposal=access.get_proposal(self.user, pk))
        return self._show(pk)

    @route("get", "What an offer of it would show the other side", gives=serializers.Preview)
    def preview(self, request: Request, pk: UUID) -> Response:
        return self.show(serializers.Preview, access.get_proposal(self.user, pk))

    @route("post", "Offer it to the other side", takes=OfferInput, gives=CheckedOffer, status=201, keyed=True)
    def offer(self, request: Request, pk: UUID) -> Response:
        proposal = self._own_proposal(pk, Permission.OFFER)
        offer = offers.make_offer(actor=self.user, proposal=proposal, key=self.key, **self.body(OfferInput))
        return self.show(CheckedOffer, access.get_offer(self.user, offer.pk), 201)

    @route("get", "Whom a new thread on it may address and mention", gives=Audiences)
    def audiences(self, request: Request, pk: UUID) -> Response:
        proposal = self._proposal(pk, Permission.COMMENT)
        hospital_id = proposal.negotiation.hospital_id
        readers = [
            {"audience": audience, "people": access.readers(hospital_id, audience)}
            for audience in access.audiences(self.seats.at(hospital_id), proposal)
        ]
        return self.show(Audiences, {"audiences": readers})

    @route("post", "Start a thread on it", takes=ThreadInput, gives=Thread, status=201, keyed=True)
    def threads(self, request: Request, pk: UUID) -> Response:
        proposal = self._proposal(pk, Permission.COMMENT)
        thread = threads.start_thread(
            actor=self.user, proposal=proposal, key=self.key, **self.body(ThreadInput)
        )
        return self.show(Thread, access.get_thread(self.user, thread.pk), 201)

    @route("get", "Download it as a workbook", gives=XLSX_TYPE)
    def workbook(self, request: Request, pk: UUID) -> HttpResponse:
        proposal = access.get_proposal(self.user, pk)
        self.count_as_heavy()
        return proposal_workbook(actor=self.user, proposal=proposal).download()

    @route("get", "The contract that it would give, as a PDF", gives="application/pdf")
    def contract_preview(self, request: Request, pk: UUID) -> HttpResponse:
        return previews.preview(actor=self.user, proposal=access.get_proposal(self.user, pk)).download()

    def _show(self, pk: UUID) -> Response:
        return self.show(serializers.Proposal, access.get_proposal_to_show(self.user, pk))

    def _source(self, pk: UUID) -> Proposal:
        proposal = self._proposal(pk, Permission.DRAFT)
        self.count_as_heavy()
        return proposal

    def _own_proposal(self, pk: UUID, permission: Permission) -> Proposal:
        proposal = self._proposal(pk, permission)
        self.seats.at(proposal.negotiation.hospital_id).require_side(proposal.side)
        return proposal

    def _proposal(self, pk: UUID, permission: Permission) -> Proposal:
        proposal = access.get_proposal(self.user, pk, whole=False)
        self.seats.at(proposal.negotiation.hospital_id).require(permission)
        return proposal
