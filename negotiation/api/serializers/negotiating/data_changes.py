from rest_framework import serializers

from negotiation.api.serializers.common import Input


class DataChange(serializers.Serializer):
    item = serializers.CharField(help_text="A table and a code, such as `wards.P1`.")
    field = serializers.CharField(help_text="A key of the scenario, or `included` for the whole row.")
    was = serializers.JSONField(allow_null=True)
    now = serializers.JSONField(allow_null=True)
    drafted = serializers.JSONField(allow_null=True)
    edited = serializers.BooleanField(source="is_edited", help_text="Taken only if named in `overwrite`.")


class DataChanges(serializers.Serializer):
    fingerprint = serializers.CharField()
    changes = DataChange(many=True)


class LeaveChangesInput(Input):
    fingerprint = serializers.CharField(max_length=64, help_text="As `data-changes/` gave it.")


class TakeChangesInput(LeaveChangesInput):
    overwrite = serializers.ListField(
        child=serializers.CharField(max_length=120), max_length=10_000, required=False
    )
