from rest_framework import serializers

from negotiation import models
from negotiation.api.serializers.common import Input, Moment, Month, PageQuery, Person, link, text
from negotiation.models import Audience, Goal, Role, Side
from negotiation.wording import events


class EarlierText(serializers.Serializer):
    text = serializers.CharField()
    replaced_at = serializers.DateTimeField(source="created_at")


class Comment(serializers.Serializer):
    id = serializers.UUIDField()
    thread = serializers.UUIDField(source="thread_id")
    author = Person()
    side = serializers.ChoiceField(Side.choices)
    role = serializers.ChoiceField(Role.choices)
    text = serializers.CharField()
    mentions = Person(many=True)
    created_at = serializers.DateTimeField()
    edited_at = serializers.DateTimeField(allow_null=True)
    earlier_texts = EarlierText(many=True)


class Thread(serializers.Serializer):
    id = serializers.UUIDField()
    url = link("thread-detail")
    negotiation = serializers.UUIDField(source="proposal.negotiation_id")
    proposal = serializers.UUIDField(source="proposal_id")
    audience = serializers.ChoiceField(Audience.choices)
    line = serializers.CharField(help_text="The line that it is about, or empty.")
    goal = serializers.CharField(help_text="The goal that it is about, or empty.")
    month = serializers.IntegerField(allow_null=True, help_text="Set if it is about that month's return.")
    resolved_at = serializers.DateTimeField(allow_null=True)
    resolved_by = Person(allow_null=True)
    unread = serializers.IntegerField(help_text="Comments by others since you marked it read.")
    comments = Comment(many=True)


class ThreadQuery(PageQuery):
    negotiation = serializers.UUIDField(source="proposal__negotiation", required=False)
    proposal = serializers.UUIDField(required=False)
    audience = serializers.ChoiceField(Audience.choices, required=False)
    line = serializers.CharField(required=False)
    goal = serializers.ChoiceField(Goal.choices, required=False)
    month = Month(required=False)
    open = serializers.BooleanField(source="resolved_at__isnull", required=False, help_text="Not resolved.")
    unread = serializers.BooleanField(source="has_unread", required=False)


class CommentInput(Input):
    text = text(help_text="`@username` mentions someone who can read the thread.")


class ThreadInput(CommentInput):
    audience = serializers.ChoiceField(
        Audience.choices,
        required=False,
        help_text="Your own side unless given. `both` needs an offered proposal.",
    )
    line = text(100, required=False)
    goal = serializers.ChoiceField(Goal.choices, required=False)


class Readers(serializers.Serializer):
    audience = serializers.ChoiceField(Audience.choices)
    people = Person(many=True)


class Audiences(serializers.Serializer):
    audiences = Readers(many=True, help_text="The first is the default. A draft has none.")


class Event(serializers.Serializer):
    id = serializers.UUIDField()
    created_at = serializers.DateTimeField()
    kind = serializers.CharField(help_text="Such as `offered`, `lock_set` or `signed`.")
    text = serializers.SerializerMethodField()
    remark = serializers.SerializerMethodField(help_text="The reason or message that came with the move.")
    actor = serializers.CharField(source="actor_name", help_text="Empty when the installation itself acted.")
    role = serializers.CharField(source="actor_role")
    audience = serializers.ChoiceField(Audience.choices)
    hospital = serializers.UUIDField(source="hospital_id", allow_null=True)
    negotiation = serializers.UUIDField(source="negotiation_id", allow_null=True)
    proposal = serializers.UUIDField(source="proposal_id", allow_null=True)
    thread = serializers.UUIDField(source="data.thread", allow_null=True)

    def get_text(self, event: models.Event) -> str:
        return events.describe(event)

    def get_remark(self, event: models.Event) -> str:
        return events.remark(event)


class EventQuery(PageQuery):
    hospital = serializers.UUIDField(required=False)
    negotiation = serializers.UUIDField(required=False)
    proposal = serializers.UUIDField(source="proposal_id", required=False)
    kind = serializers.CharField(required=False)
    since = Moment(source="created_at__gte", required=False)
