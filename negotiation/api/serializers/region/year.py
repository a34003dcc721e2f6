from rest_framework import serializers

from negotiation.api.serializers.common import Figure, Input, Year
from negotiation.api.serializers.hospitals import HospitalSummary


class SettlementBalance(serializers.Serializer):
    balance = Figure(source="amount", help_text="Positive if the Administration owes it.")
    is_signed = serializers.BooleanField()


class HospitalYear(serializers.Serializer):
    hospital = HospitalSummary(source="negotiation.hospital")
    negotiation = serializers.UUIDField(source="negotiation.pk")
    agreed = Figure(source="outlook.agreed", help_text="The contract in force.")
    forecast = Figure(source="outlook.forecast", allow_null=True, help_text="Null until there is a return.")
    low = Figure(source="outlook.low", allow_null=True)
    high = Figure(source="outlook.high", allow_null=True)
    gap = Figure(source="outlook.gap", allow_null=True)
    missing = serializers.ListField(source="outlook.missing", child=serializers.IntegerField())
    spending = Figure(
        help_text="Its settlement; else what the rules would pay for the forecast; else `agreed`."
    )
    payments = serializers.ListField(source="outlook.payments", child=Figure())
    settlement = SettlementBalance(allow_null=True)


class RegionalYear(serializers.Serializer):
    year = serializers.IntegerField()
    budget = Figure(allow_null=True)
    agreed = Figure()
    gap = Figure()
    spending = Figure()
    payments = serializers.ListField(child=Figure())
    signed_balance = Figure()
    proposed_balance = Figure()
    unsigned = serializers.IntegerField(help_text="Hospitals with no signed contract, which are in no total.")
    hospitals = HospitalYear(many=True, help_text="The worst first.")


class RegionalYearQuery(Input):
    year = Year(
        required=False, help_text="The latest that has begun and has a signed contract, unless given."
    )
