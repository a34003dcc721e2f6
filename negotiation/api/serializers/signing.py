from rest_framework import serializers

from negotiation.api.serializers.common import Input, PageQuery, Person, Upload, Year, link, text
from negotiation.api.serializers.negotiating.negotiations import NegotiationSummary
from negotiation.models import Role


class Signature(serializers.Serializer):
    role = serializers.ChoiceField(Role.choices)
    name = serializers.CharField()
    office = serializers.CharField()
    created_at = serializers.DateTimeField()


class AgreementSummary(serializers.Serializer):
    id = serializers.UUIDField()
    url = link("agreement-detail")
    negotiation = serializers.UUIDField(source="negotiation_id")
    offer = serializers.UUIDField(source="offer_id")
    amendment = serializers.IntegerField(help_text="0 for the contract itself.")
    terms_hash = serializers.CharField()
    signatures = Signature(many=True)
    created_at = serializers.DateTimeField()
    voided_at = serializers.DateTimeField(
        allow_null=True, help_text="When it was declined, voiding its signatures."
    )


class Agreement(AgreementSummary):
    terms = serializers.DictField(help_text="The frozen document that `terms_hash` is the hash of.")
    contract = serializers.UUIDField(
        source="contract.pk", allow_null=True, help_text="Once all three have signed."
    )


class AgreementQuery(PageQuery):
    negotiation = serializers.UUIDField(required=False)
    live = serializers.BooleanField(source="voided_at__isnull", required=False, help_text="Not declined.")


class SignatureInput(Input):
    terms_hash = serializers.CharField(help_text="That of the terms which you read.")
    password = serializers.CharField(max_length=4096, trim_whitespace=False, style={"input_type": "password"})
    code = text(100, required=False, help_text="Your second factor's code, if you have one.")


class ContractVersion(serializers.Serializer):
    number = serializers.IntegerField(
        help_text="1 is the sealed original. Later ones add outside signatures."
    )
    size = serializers.IntegerField()
    sha256 = serializers.CharField()
    uploaded_by = Person(allow_null=True)
    created_at = serializers.DateTimeField()


class Contract(serializers.Serializer):
    id = serializers.UUIDField()
    url = link("contract-detail")
    negotiation = NegotiationSummary(source="agreement.negotiation")
    agreement = serializers.UUIDField(source="agreement_id")
    terms_hash = serializers.CharField(source="agreement.terms_hash")
    signatures = Signature(source="agreement.signatures", many=True)
    code = serializers.CharField(help_text="The verification code. Whoever holds it can fetch the PDF.")
    created_at = serializers.DateTimeField()
    sealed_at = serializers.DateTimeField(allow_null=True, help_text="Null until the PDF is ready.")
    failure = serializers.CharField(help_text="Why the last attempt to seal it failed, or empty.")
    versions = ContractVersion(many=True)
    pdf_url = link("contract-pdf")


class ContractQuery(PageQuery):
    hospital = serializers.UUIDField(source="agreement__negotiation__hospital", required=False)
    negotiation = serializers.UUIDField(source="agreement__negotiation", required=False)
    year = Year(source="agreement__negotiation__year", required=False)


class VersionQuery(Input):
    version = serializers.IntegerField(min_value=1, default=1)


class SignedCopyInput(Input):
    file = Upload(help_text="The sealed PDF, signed with a personal certificate.")
