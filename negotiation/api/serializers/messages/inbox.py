from django.utils import timezone
from rest_framework import serializers

from negotiation.access import Step
from negotiation.api.serializers.common import Input, Moment, PageQuery
from negotiation.api.serializers.hospitals import NegotiationSummary
from negotiation.api.serializers.messages.threads import Event


class Awaited(serializers.Serializer):
    step = serializers.ChoiceField([step.value for step in Step])
    negotiation = NegotiationSummary()
    proposal = serializers.UUIDField(source="proposal_id", allow_null=True)
    agreement = serializers.UUIDField(source="agreement_id", allow_null=True)


class Notification(serializers.Serializer):
    id = serializers.UUIDField()
    created_at = serializers.DateTimeField()
    read = serializers.BooleanField()
    event = Event()


class NotificationQuery(PageQuery):
    negotiation = serializers.UUIDField(source="event__negotiation", required=False)
    read = serializers.BooleanField(required=False)


class ReadAllInput(Input):
    up_to = Moment(default=timezone.now, help_text="Later ones stay unread. Now, unless given.")
