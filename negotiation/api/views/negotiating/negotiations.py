from dataclasses import replace
from typing import Any
from uuid import UUID

from django.db.models import Case, Value, When
from django.http import HttpResponse
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from negotiation import access
from negotiation.access import Permission
from negotiation.access.follow_up.years import get_in_force
from negotiation.actions.negotiating import drafts, locks, negotiations, previews
from negotiation.actions.negotiating.amendments import open_amendment
from negotiation.actions.negotiating.from_activity import draft_from_activity
from negotiation.api.base import Endpoint, documented, route
from negotiation.api.serializers.common import ReasonInput
from negotiation.api.serializers.hospitals import NegotiationSummary
from negotiation.api.serializers.negotiating import negotiations as serializers
from negotiation.api.serializers.negotiating.amendments import Amendment, AmendmentInput, InForce
from negotiation.api.serializers.negotiating.proposals import (
    ActivityInput,
    DraftInput,
    FileInput,
    NewDraft,
    Proposal,
    TitleInput,
)
from negotiation.api.serializers.negotiating.scenarios import paths_in_scenario
from negotiation.errors import Invalid
from negotiation.models import Negotiation
from negotiation.sheets.negotiating import read_scenario_file

_CREATED: dict[str, Any] = {"status": 201, "keyed": True}


def show_negotiation(view: Endpoint, pk: UUID, status: int = 200) -> Response:
    negotiation: Any = access.get_negotiation(view.user, pk)
    negotiation.offer_on_table = access.offer_on_table(view.user, negotiation)
    negotiation.contract_agreement = access.standing_agreements(view.user, pk).defer("terms").first()
    negotiation.amendment = (
        negotiation.round if negotiation.round.number and negotiation.round.is_under_way else None
    )
    return view.show(serializers.Negotiation, negotiation, status)


class Negotiations(Endpoint):
    @documented(
        "Your negotiations, latest year first. Cancelled ones only with `state=cancelled`",
        gives=NegotiationSummary,
        query=serializers.NegotiationQuery,
    )
    def list(self, request: Request) -> Response:
        cancelled = request.query_params.get("state") == Negotiation.State.CANCELLED
        state = Case(
            When(round__number=0, then="round__state"), default=Value(Negotiation.State.SIGNED.value)
        )
        rows = access.negotiations(self.user, cancelled=cancelled).alias(
            contract_state=Value(Negotiation.State.CANCELLED.value) if cancelled else state
        )
        return self.show_filtered(NegotiationSummary, rows, serializers.NegotiationQuery)

    @documented("A negotiation with its prices, locks and clauses", gives=serializers.Negotiation)
    def retrieve(self, request: Request, pk: UUID) -> Response:
        return show_negotiation(self, pk)

    @route(
        "put", "Set or remove the deadline", takes=serializers.DeadlineInput, gives=serializers.Negotiation
    )
    def deadline(self, request: Request, pk: UUID) -> Response:
        negotiation = self.negotiation(pk, Permission.SET_CONDITIONS)
        negotiations.set_deadline(
            actor=self.user, negotiation=negotiation, **self.body(serializers.DeadlineInput)
        )
        return show_negotiation(self, pk)

    @route("post", "Cancel it, until it is signed", takes=ReasonInput, gives=serializers.Negotiation)
    def cancel(self, request: Request, pk: UUID) -> Response:
        negotiation = self.negotiation(pk, Permission.OPEN_NEGOTIATION)
        negotiations.cancel_negotiation(actor=self.user, negotiation=negotiation, **self.body(ReasonInput))
        return show_negotiation(self, pk)

    @route("put", "Set the prices", takes=serializers.PricesInput, gives=serializers.Negotiation)
    def prices(self, request: Request, pk: UUID) -> Response:
        negotiation = self.negotiation(pk, Permission.SET_CONDITIONS)
        negotiations.set_prices(
            actor=self.user, negotiation=negotiation, **self.body(serializers.PricesInput)
        )
        return show_negotiation(self, pk)

    @route("put", "Set the contract's clauses", takes=serializers.ClausesInput, gives=serializers.Negotiation)
    def clauses(self, request: Request, pk: UUID) -> Response:
        negotiation = self.negotiation(pk, Permission.SET_CONDITIONS)
        negotiations.set_clauses(
            actor=self.user, negotiation=negotiation, **self.body(serializers.ClausesInput)
        )
        return show_negotiation(self, pk)

    @route(
        "post",
        "Lock a goal, last in priority, or change its lock",
        takes=serializers.LockInput,
        gives=serializers.Lock,
    )
    def locks(self, request: Request, pk: UUID) -> Response:
        negotiation = self.negotiation(pk, Permission.SET_CONDITIONS)
        lock = locks.set_lock(actor=self.user, negotiation=negotiation, **self.body(serializers.LockInput))
        return self.show(serializers.Lock, lock)

    @route("put", "Reorder the locks", takes=serializers.LockOrderInput, gives=serializers.Negotiation)
    def lock_order(self, request: Request, pk: UUID) -> Response:
        negotiation = self.negotiation(pk, Permission.SET_CONDITIONS)
        locks.reorder_locks(actor=self.user, negotiation=negotiation, **self.body(serializers.LockOrderInput))
        return show_negotiation(self, pk)

    @route(
        "post", "Open an amendment of the signed contract", takes=AmendmentInput, gives=Amendment, **_CREATED
    )
    def amendments(self, request: Request, pk: UUID) -> Response:
        """The calls that draft, offer, accept and sign a contract then do the same for the amendment."""
        negotiation, key = self.negotiation(pk, Permission.AMEND), self.key
        opened = open_amendment(
            actor=self.user, negotiation=negotiation, key=key, **self.body(AmendmentInput)
        )
        return self.show(Amendment, opened, 201)

    @route("get", "The contract in force: 404 until it is signed", gives=InForce)
    def in_force(self, request: Request, pk: UUID) -> Response:
        return self.show(InForce, get_in_force(self.user, access.get_negotiation(self.user, pk)))

    @route("get", "The contract with its amendments, as an informative PDF", gives="application/pdf")
    def consolidated_text(self, request: Request, pk: UUID) -> HttpResponse:
        negotiation = access.get_negotiation(self.user, pk)
        return previews.consolidated_text(actor=self.user, negotiation=negotiation).download()

    @route("get", "The lines and services that a lock may name", gives=serializers.Lockable)
    def lockable(self, request: Request, pk: UUID) -> Response:
        return self.show(
            serializers.Lockable, access.lockable(self.user, access.get_negotiation(self.user, pk))
        )

    @route("post", "Make a draft from a scenario", takes=DraftInput, gives=NewDraft, **_CREATED)
    def drafts(self, request: Request, pk: UUID) -> Response:
        negotiation, key = self._to_draft_in(pk), self.key
        given = self.body(DraftInput)
        with paths_in_scenario():
            return self._create_draft(negotiation, key, **given)

    @route(
        "post",
        "Make a draft from a scenario file or a workbook",
        takes=FileInput,
        gives=NewDraft,
        parser=MultiPartParser,
        **_CREATED,
    )
    def draft_from_file(self, request: Request, pk: UUID) -> Response:
        negotiation = self._to_draft_in(pk)
        given = self.body(FileInput)
        try:
            scenario = read_scenario_file(given["file"].name, given["file"].read())
        except Invalid as error:
            raise Invalid([replace(problem, path="file") for problem in error.problems]) from None
        return self._create_draft(negotiation, self.key, given["title"], scenario)

    @route(
        "post",
        "Make a draft from the last signed contract: in an amendment, the one in force",
        takes=TitleInput,
        gives=Proposal,
        **_CREATED,
    )
    def draft_from_contract(self, request: Request, pk: UUID) -> Response:
        negotiation = self._to_draft_in(pk)
        given = self.body(TitleInput)
        draft = drafts.draft_from_contract(actor=self.user, negotiation=negotiation, key=self.key, **given)
        return self.show(Proposal, draft, 201)

    @route(
        "post", "Make a draft from a year of past activity", takes=ActivityInput, gives=Proposal, **_CREATED
    )
    def draft_from_activity(self, request: Request, pk: UUID) -> Response:
        negotiation = self._to_draft_in(pk)
        given = self.body(ActivityInput)
        draft = draft_from_activity(actor=self.user, negotiation=negotiation, key=self.key, **given)
        return self.show(Proposal, draft, 201)

    def _create_draft(
        self, negotiation: Negotiation, key: UUID | None, title: str, scenario: object
    ) -> Response:
        draft: Any = drafts.create_draft(
            actor=self.user, negotiation=negotiation, title=title, scenario=scenario, key=key
        )
        overridden = drafts.overridden(actor=self.user, negotiation=negotiation, scenario=scenario)
        draft.overridden = [replace(problem, path=f"scenario.{problem.path}") for problem in overridden]
        return self.show(NewDraft, draft, 201)

    def _to_draft_in(self, pk: UUID) -> Negotiation:
        negotiation = self.negotiation(pk, Permission.DRAFT)
        self.count_as_heavy()
        return negotiation


class Locks(Endpoint):
    @documented("One of the Administration's locks", gives=serializers.Lock)
    def retrieve(self, request: Request, pk: UUID) -> Response:
        return self.show(serializers.Lock, access.get_lock(self.user, pk))

    @documented("Lift a lock", gives=None)
    def destroy(self, request: Request, pk: UUID) -> Response:
        locks.lift_lock(actor=self.user, lock=access.get_lock(self.user, pk))
        return Response(status=204)
