import math
from uuid import UUID

from django.http import HttpResponse
from rest_framework.request import Request
from rest_framework.response import Response

from negotiation import access
from negotiation.access import Permission
from negotiation.access.region.splits import get_split, splits
from negotiation.actions import heavy_work
from negotiation.actions.region import splits as actions
from negotiation.actions.region.allocation import allocate
from negotiation.actions.region.applying import apply_split, preview_split
from negotiation.api.base import Endpoint, documented, route
from negotiation.api.serializers.region import splits as serializers
from negotiation.models.region import Split
from negotiation.sheets.region.split import split_file
from negotiation.sheets.writer import XLSX_TYPE

PLAN_SECONDS = 10


class Splits(Endpoint):
    @documented("The Administration's splits", gives=serializers.SplitSummary, query=serializers.SplitQuery)
    def list(self, request: Request) -> Response:
        access.require(self.user, Permission.SEE_REGION)
        return self.show_filtered(serializers.SplitSummary, splits(self.user), serializers.SplitQuery)

    @documented(
        "Start a split", takes=serializers.SplitInput, gives=serializers.Allocation, status=201, keyed=True
    )
    def create(self, request: Request) -> Response:
        access.require(self.user, Permission.RUN_REGION)
        self.count_as_heavy()
        given = self.body(serializers.SplitInput)
        return self._show(
            actions.create_split(actor=self.user, year=given.pop("year"), choices=given, key=self.key), 201
        )

    @documented("A split with today's amounts", gives=serializers.Allocation)
    def retrieve(self, request: Request, pk: UUID) -> Response:
        return self._show(get_split(self.user, pk))

    @documented("Edit a split", takes=serializers.SplitEditInput, gives=serializers.Allocation)
    def partial_update(self, request: Request, pk: UUID) -> Response:
        split = self._to_change(pk)
        self.count_as_heavy()
        given = self.body(serializers.SplitEditInput)
        return self._show(
            actions.save_split(actor=self.user, split=split, version=given.pop("version"), choices=given)
        )

    @documented("Delete a split", gives=None)
    def destroy(self, request: Request, pk: UUID) -> Response:
        actions.delete_split(actor=self.user, split=self._to_change(pk))
        return Response(status=204)

    @route("post", "Copy a split", gives=serializers.Allocation, status=201, keyed=True)
    def copy(self, request: Request, pk: UUID) -> Response:
        split = self._to_change(pk)
        self.count_as_heavy()
        return self._show(actions.copy_split(actor=self.user, split=split, key=self.key), 201)

    @route("get", "Solve what each amount buys, for up to ten seconds", gives=serializers.Allocation)
    def plans(self, request: Request, pk: UUID) -> Response:
        split = get_split(self.user, pk)
        self.count_as_heavy()
        with heavy_work.place_for(self.user):
            return self._show(split, plan_seconds=PLAN_SECONDS)

    @route("get", "A split as a workbook", gives=XLSX_TYPE)
    def workbook(self, request: Request, pk: UUID) -> HttpResponse:
        split = get_split(self.user, pk)
        self.count_as_heavy()
        with heavy_work.place_for(self.user):
            allocation = allocate(self.user, split, plan_seconds=math.inf)
        return split_file(split, allocation.rows, allocation.procedures).download()

    @route("get", "What applying a split would do", gives=serializers.SplitPreview)
    def preview(self, request: Request, pk: UUID) -> Response:
        return self.show(serializers.SplitPreview, preview_split(actor=self.user, split=self._to_change(pk)))

    @route(
        "post",
        "Apply a split as it was previewed",
        takes=serializers.ApplyInput,
        gives=serializers.SplitSummary,
    )
    def apply(self, request: Request, pk: UUID) -> Response:
        split = self._to_change(pk)
        self.count_as_heavy()
        applied = apply_split(actor=self.user, split=split, **self.body(serializers.ApplyInput))
        return self.show(serializers.SplitSummary, applied)

    def _to_change(self, pk: UUID) -> Split:
        split = get_split(self.user, pk)
        access.require(self.user, Permission.RUN_REGION)
        return split

    def _show(self, split: Split, status: int = 200, plan_seconds: float = 0) -> Response:
        return self.show(
            serializers.Allocation, allocate(self.user, split, plan_seconds=plan_seconds), status
        )
