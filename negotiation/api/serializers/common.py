import datetime
from collections.abc import Callable, Mapping
from typing import Any

from django.http import QueryDict
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field, extend_schema_serializer
from rest_framework import serializers
from rest_framework.exceptions import ErrorDetail

from negotiation.actions import inputs
from negotiation.models import Goal, Role, Sense

MAX_PAGE_SIZE = 200


class Input(serializers.Serializer):
    @classmethod
    def clean(cls, data: Any) -> dict[str, Any]:
        shape = cls(data=data)
        shape.is_valid(raise_exception=True)
        return dict(shape.validated_data)

    @classmethod
    def clean_query(cls, query: QueryDict) -> dict[str, Any]:
        lists = {name for name, field in cls().fields.items() if isinstance(field, serializers.ListField)}
        return cls.clean(
            {name: given if name in lists or len(given) > 1 else given[0] for name, given in query.lists()}
        )

    def to_internal_value(self, data: Any) -> Any:
        # A misspelt field or filter must not pass for one left out.
        if isinstance(data, Mapping) and (unknown := [name for name in data if name not in self.fields]):
            message = _("This field is not known here. These are: %(fields)s.")
            detail = ErrorDetail(message % {"fields": ", ".join(self.fields)}, "unknown_key")
            raise serializers.ValidationError({name: [detail] for name in unknown[:20]})
        if isinstance(data, Mapping):
            self._refuse_long_lists(data)
        return super().to_internal_value(data)

    def _refuse_long_lists(self, data: Mapping[str, Any]) -> None:
        """DRF would first check every entry, and a body has room for four million."""
        for name, given in data.items():
            field = self.fields[name]
            most = field.max_length if isinstance(field, serializers.ListField) else None
            if most and isinstance(given, list) and len(given) > most:
                message = field.error_messages["max_length"].format(max_length=most)
                raise serializers.ValidationError({name: [ErrorDetail(message, "max_length")]})


class PageQuery(Input):
    page = serializers.IntegerField(min_value=1, max_value=10**6, required=False)
    page_size = serializers.IntegerField(min_value=1, max_value=MAX_PAGE_SIZE, required=False)

    @staticmethod
    def without_paging(query: dict[str, Any]) -> dict[str, Any]:
        return {name: value for name, value in query.items() if name not in ("page", "page_size")}


@extend_schema_field({"type": "string", "format": "decimal", "example": "1830.50"})
class Figure(serializers.DecimalField):
    """With the decimals that it has: the actions refuse too many rather than round them."""

    def __init__(self, **options: Any) -> None:
        super().__init__(max_digits=None, decimal_places=None, **options)


@extend_schema_field({"type": "string", "format": "binary"})
class Upload(serializers.FileField):
    pass


class Moment(serializers.DateTimeField):
    def to_internal_value(self, value: Any) -> datetime.datetime:
        moment = super().to_internal_value(value)
        # The first and last days of the calendar overflow when their time zone changes.
        inputs.year(moment.year, str(self.field_name))
        return moment


class Year(serializers.IntegerField):
    def __init__(self, **options: Any) -> None:
        super().__init__(min_value=inputs.FIRST_YEAR, max_value=inputs.LAST_YEAR, **options)


class Month(serializers.IntegerField):
    def __init__(self, **options: Any) -> None:
        super().__init__(min_value=1, max_value=12, **options)


def text(limit: int = inputs.MAX_TEXT, *, required: bool = True, **options: Any) -> serializers.CharField:
    return serializers.CharField(max_length=limit, required=required, allow_blank=not required, **options)


def link(view: str) -> serializers.HyperlinkedIdentityField:
    return serializers.HyperlinkedIdentityField(view_name=f"api:{view}")


class Person(serializers.Serializer):
    username = serializers.CharField(help_text="What follows @ in a mention.")
    name = serializers.CharField(source="get_full_name")


@extend_schema_serializer(component_name="Stand")
class Approval(serializers.Serializer):
    """A role standing behind a proposal or an offer, through one of its people."""

    role = serializers.ChoiceField(Role.choices)
    person = Person(source="user")


class LockTerms(serializers.Serializer):
    goal = serializers.ChoiceField(Goal.choices)
    of = serializers.CharField(
        help_text="A line's or a service's code; empty for a goal of the whole hospital."
    )
    sense = serializers.ChoiceField(Sense.choices)
    level = Figure()
    priority = serializers.IntegerField()


class Clause(Input):
    title = serializers.CharField()
    text = serializers.CharField()


class Problem(serializers.Serializer):
    path = serializers.CharField(help_text="The faulty field, such as `scenario.lines[3].min`. May be empty.")
    code = serializers.CharField()
    message = serializers.CharField()


@extend_schema_field(Problem(many=True))
class Warnings(serializers.Field):
    def __init__(self, find: Callable[[Any], list[Any]]) -> None:
        self.find = find
        super().__init__(source="*", read_only=True, help_text="What to check before it is sealed.")

    def to_representation(self, value: Any) -> Any:
        return Problem(self.find(value), many=True).data


class ReasonInput(Input):
    reason = text(help_text="Both sides read it.")
