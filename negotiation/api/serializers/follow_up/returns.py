from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from negotiation.actions.follow_up.entries import MAX_CASES, MAX_CODE, MAX_LINES
from negotiation.api.serializers.common import Figure, Input, Month, PageQuery, Person, link, text
from negotiation.api.serializers.messages.threads import CommentInput
from negotiation.follow_up import review
from negotiation.follow_up.agreed import Agreed
from negotiation.follow_up.figures import Figures
from negotiation.models import Audience
from negotiation.models.follow_up.returns import MonthFigures, Source


@extend_schema_field({"oneOf": [{"type": "number", "minimum": 0}, {"type": "string", "format": "decimal"}]})
class Sum(Figure):
    pass


class CasesInput(Input):
    cases = serializers.IntegerField(min_value=0, max_value=MAX_CASES)
    stays = Sum(required=False, allow_null=True, help_text="Their sum, in days. As agreed, unless given.")


class ReturnLineInput(CasesInput):
    code = text(MAX_CODE, help_text="One that the contract lacks is kept as activity outside it.")
    weight = Sum(
        required=False, allow_null=True, help_text="Their sum. As agreed and provisional, unless given."
    )


class UncodedInput(CasesInput):
    service = text(MAX_CODE)


class ReturnDraftInput(Input):
    month = Month()
    lines = serializers.ListField(
        child=ReturnLineInput(), max_length=MAX_LINES, help_text="The month's own figures, all of them."
    )
    uncoded = serializers.ListField(
        child=UncodedInput(), max_length=MAX_LINES, required=False, help_text="Discharges with no DRG yet."
    )


class ReturnInput(ReturnDraftInput):
    note = text(required=False, help_text="Both sides read it.")


class SendDraftsInput(Input):
    ids = serializers.ListField(child=serializers.UUIDField(), min_length=1, max_length=12)
    note = text(required=False, help_text="Both sides read it.")


class SentMonths(serializers.Serializer):
    months = serializers.ListField(child=Month())


class ReturnThreadInput(CommentInput):
    month = Month()
    audience = serializers.ChoiceField(
        Audience.choices, required=False, help_text="Your own side unless given."
    )
    line = text(100, required=False)


class MonthQuery(Input):
    month = Month()


class ReturnQuery(PageQuery):
    month = Month(required=False)


class CountedFigures(serializers.Serializer):
    cases = serializers.IntegerField()
    weight = Figure()
    stays = Figure()
    provisional = serializers.IntegerField(help_text="Cases that count at the agreed weight.")


class CountedLine(CountedFigures):
    code = serializers.CharField()


def counted(by_code: dict[str, Figures]) -> list[dict[str, Any]]:
    return [{"code": code, **figures._asdict()} for code, figures in by_code.items()]


class ReturnChange(serializers.Serializer):
    name = serializers.CharField()
    before = CountedFigures(allow_null=True)
    after = CountedFigures(allow_null=True)


class ReturnDraftSummary(serializers.Serializer):
    id = serializers.UUIDField()
    negotiation = serializers.UUIDField(source="negotiation_id")
    month = Month()
    origin = serializers.ChoiceField(Source.choices, source="source")
    author = Person()
    created_at = serializers.DateTimeField()


class ReturnSummary(ReturnDraftSummary):
    url = link("return-detail")
    version = serializers.IntegerField(help_text="A month's highest is the one that counts.")
    note = serializers.CharField()


class ReturnFigures(serializers.Serializer):
    lines = CountedLine(many=True, source="shown.lines")
    outside = CountedLine(many=True, source="shown.outside", help_text="What fits no line of the contract.")
    unreported = serializers.ListField(
        child=serializers.CharField(),
        source="shown.unreported",
        help_text="Lines with no figure, which is not zero.",
    )
    changes = ReturnChange(many=True, source="shown.changes", help_text="From the version before.")
    doubts = serializers.ListField(
        child=serializers.CharField(), source="shown.doubts", help_text="What deserves a second look."
    )


class Return(ReturnFigures, ReturnSummary):
    pass


class ReturnDraft(ReturnFigures, ReturnDraftSummary):
    pass


def with_figures(
    record: Any, agreed: Agreed, before: MonthFigures | None, year: list[MonthFigures]
) -> MonthFigures:
    month = review.month_of(agreed, record)
    months = {each.month: review.month_of(agreed, each) for each in year}
    record.shown = {
        "lines": counted(month.placed.lines),
        "outside": counted(month.placed.outside),
        "unreported": month.unreported,
        "changes": review.changes(agreed, review.month_of(agreed, before), month) if before else [],
        "doubts": review.doubts(agreed, record.negotiation.year, month, months),
    }
    return record
