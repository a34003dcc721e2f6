from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from negotiation.api.serializers.common import Figure, Input, Month
from negotiation.api.serializers.follow_up.returns import CountedFigures, CountedLine, counted
from negotiation.follow_up.outlook import Outlook

_FLAG = "`under` or `over` if the gap lies beyond both the range and chance, or else empty."


class AsOfQuery(Input):
    month = Month(required=False, help_text="Leaves out the returns of later months.")


class CasesProgress(serializers.Serializer):
    code = serializers.CharField()
    name = serializers.CharField()
    agreed = serializers.IntegerField()
    expected = serializers.IntegerField(help_text="The part of `agreed` that falls in the months sent.")
    done = serializers.IntegerField()
    forecast = serializers.IntegerField()
    low = serializers.IntegerField()
    high = serializers.IntegerField()
    flag = serializers.CharField(help_text=_FLAG)
    money_gap = Figure()
    planned = CountedFigures()
    so_far = CountedFigures()


class FiguresProgress(serializers.Serializer):
    agreed = Figure()
    expected = Figure()
    done = Figure()
    forecast = Figure()
    low = Figure()
    high = Figure()
    flag = serializers.CharField(help_text=_FLAG)


class RowProgress(FiguresProgress):
    """In the row's units."""

    section = serializers.CharField()
    kind = serializers.CharField()
    code = serializers.CharField(allow_null=True)
    price = Figure()
    money_gap = Figure()
    by_cases = Figure()
    by_weight = Figure()


class WardOccupancy(serializers.Serializer):
    name = serializers.CharField()
    planned = serializers.FloatField()
    so_far = serializers.FloatField()


class FollowUp(serializers.Serializer):
    months = serializers.SerializerMethodField(help_text="How many months have a return.")
    missing = serializers.ListField(child=Month(), source="tally.missing", help_text="Ended, with no return.")
    money = FiguresProgress(help_text="At the agreed prices, with lump sums, before the settlement's rules.")
    gap = Figure()
    by_cases = Figure(help_text="The part of `gap` from more or fewer cases.")
    by_weight = Figure(help_text="The part of `gap` from heavier or lighter cases.")
    rows = RowProgress(many=True)
    services = CasesProgress(many=True, help_text="In discharges.")
    lines = CasesProgress(many=True, help_text="In cases.")
    wards = WardOccupancy(many=True)
    outside = serializers.SerializerMethodField()

    def get_months(self, outlook: Outlook) -> int:
        return len(outlook.tally.months_in)

    @extend_schema_field(CountedLine(many=True))
    def get_outside(self, outlook: Outlook) -> Any:
        return CountedLine(counted(outlook.tally.outside), many=True).data
