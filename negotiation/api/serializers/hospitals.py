from rest_framework import serializers

from negotiation import models
from negotiation.access import Permission
from negotiation.api.serializers.common import Figure, Input, PageQuery, Person, Year, link
from negotiation.models import Kind, Language, Role, Side


class Named(serializers.Serializer):
    code = serializers.CharField()
    name = serializers.CharField()


class HospitalSummary(Named):
    id = serializers.UUIDField()
    url = link("hospital-detail")


class Ward(Named):
    beds = serializers.IntegerField()
    days = serializers.IntegerField()
    max_occupancy = serializers.FloatField()


class Service(Named):
    ward = serializers.CharField(source="ward.code", allow_null=True)
    retired = serializers.BooleanField()


class Procedure(Named):
    service = serializers.CharField(source="service.code")
    drgs = serializers.ListField(child=serializers.CharField())
    price = Figure()


class Resource(Named):
    unit = serializers.CharField()
    available = serializers.FloatField()


class Hospital(HospitalSummary):
    legal_name = serializers.CharField()
    tax_number = serializers.CharField()
    address = serializers.CharField()
    wards = Ward(many=True)
    services = Service(many=True)
    procedures = Procedure(many=True)
    resources = Resource(many=True)
    activity_url = link("hospital-activity")


class HospitalQuery(PageQuery):
    code = serializers.CharField(required=False)
    name = serializers.CharField(
        source="name__folded__contains", required=False, help_text="Part of the name."
    )


class PastActivity(Named):
    year = serializers.IntegerField()
    service = serializers.CharField(source="service.code")
    kind = serializers.ChoiceField(Kind.choices)
    cases = serializers.IntegerField()
    weight = serializers.FloatField(help_text="The sum over its cases.")
    stays = serializers.FloatField(help_text="The sum over its cases.")
    price = Figure(allow_null=True)
    uses = serializers.DictField(child=serializers.FloatField())


class PastActivityQuery(PageQuery):
    year = Year(required=False)
    service = serializers.CharField(source="service__code", required=False)
    kind = serializers.ChoiceField(Kind.choices, required=False)


class PastYearInput(Input):
    year = Year(help_text="One that has past activity.")


class MoveYearInput(PastYearInput):
    to = Year(help_text="One that has none.")


class Seat(serializers.Serializer):
    hospital = HospitalSummary(allow_null=True, help_text="Null at the Administration, which faces them all.")
    side = serializers.ChoiceField(Side.choices)
    role = serializers.ChoiceField(Role.choices)
    office = serializers.CharField()
    permissions = serializers.ListField(child=serializers.ChoiceField([each.value for each in Permission]))


class Me(Person):
    name = serializers.CharField()
    language = serializers.ChoiceField(Language.choices, help_text="That of this answer's messages.")
    seats = Seat(many=True)


class NegotiationSummary(serializers.Serializer):
    id = serializers.UUIDField()
    url = link("negotiation-detail")
    hospital = HospitalSummary()
    year = serializers.IntegerField()
    state = serializers.ChoiceField(models.Negotiation.State.choices)
    turn = serializers.ChoiceField(models.Round.Turn.choices, source="round.turn")
    deadline = serializers.DateField(source="round.deadline", allow_null=True)
