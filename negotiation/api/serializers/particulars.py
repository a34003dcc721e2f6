from rest_framework import serializers

from negotiation.actions.signing.particulars import MAX_FILE_NUMBER, MAX_LINE, MAX_TAX_NUMBER
from negotiation.api.serializers.common import Input, Upload, text


class Administration(serializers.Serializer):
    name = serializers.CharField(source="current_name")
    is_named = serializers.BooleanField(help_text="False while `name` is a stand-in.")
    tax_number = serializers.CharField()
    address = serializers.CharField()
    logo = serializers.CharField(help_text="A PNG as a `data:` address, or empty.")


class PartyInput(Input):
    """What is left out stays as it is."""

    tax_number = text(MAX_TAX_NUMBER, required=False, help_text="A Spanish NIF, or empty.")
    address = text(MAX_LINE, required=False)


class AdministrationInput(PartyInput):
    name = serializers.CharField(max_length=MAX_LINE, required=False)


class HospitalParticularsInput(PartyInput):
    legal_name = text(MAX_LINE, required=False)


class LogoInput(Input):
    logo = Upload(help_text="A PNG or JPEG image of up to 2 MB.")


class FileNumberInput(Input):
    file_number = serializers.CharField(max_length=MAX_FILE_NUMBER, allow_blank=True)
