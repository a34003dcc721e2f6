from typing import Any

from rest_framework import serializers

from negotiation import models
from negotiation.api.serializers.common import Input, PageQuery, Person, Upload, Warnings, Year, link, text
from negotiation.api.serializers.hospitals import NegotiationSummary
from negotiation.documents.signing.particulars import signing_warnings
from negotiation.documents.signing.verification import is_pdfa
from negotiation.models import Role
from negotiation.wording.evidence import describe_evidence

KINDS = models.Agreement.Kind.values


class Signature(serializers.Serializer):
    role = serializers.ChoiceField(Role.choices)
    name = serializers.CharField()
    office = serializers.CharField()
    created_at = serializers.DateTimeField()
    evidence = serializers.SerializerMethodField(
        help_text="In words: who admitted the signer, and how they proved their identity. Blank if not kept."
    )

    def get_evidence(self, signature: Any) -> str:
        return describe_evidence(signature)


class AgreementSummary(serializers.Serializer):
    id = serializers.UUIDField()
    url = link("agreement-detail")
    negotiation = serializers.UUIDField(source="negotiation_id")
    kind = serializers.ChoiceField(KINDS)
    offer = serializers.UUIDField(source="agreed_offer_id", help_text="For a settlement, the offer in force.")
    amendment = serializers.IntegerField(
        help_text="0 for the contract itself. For a settlement, the last one."
    )
    terms_hash = serializers.CharField()
    signatures = Signature(many=True)
    created_at = serializers.DateTimeField()
    voided_at = serializers.DateTimeField(
        allow_null=True, help_text="When it was declined, voiding its signatures."
    )
    void_reason = serializers.CharField()


class Agreement(AgreementSummary):
    warnings = Warnings(signing_warnings)
    terms = serializers.DictField(help_text="The frozen document that `terms_hash` is the hash of.")
    contract = serializers.UUIDField(
        source="contract.pk", allow_null=True, help_text="Once all three have signed."
    )


class KindFilter(serializers.ChoiceField):
    """Contracts unless asked, so that a client which knows no other kind never takes one for a contract."""

    def __init__(self, source: str) -> None:
        super().__init__([*KINDS, "all"], source=source, default="contract")

    def run_validation(self, *data: Any, **options: Any) -> Any:
        kind = super().run_validation(*data, **options)
        return KINDS if kind == "all" else [kind]


class AgreementQuery(PageQuery):
    kind = KindFilter("kind__in")
    negotiation = serializers.UUIDField(required=False)
    live = serializers.BooleanField(source="voided_at__isnull", required=False, help_text="Not declined.")


class SignatureInput(Input):
    terms_hash = serializers.CharField(help_text="That of the terms which you read.")
    password = serializers.CharField(
        max_length=4096,
        trim_whitespace=False,
        style={"input_type": "password"},
        help_text="With single sign-on, a one-time password from the page of your tokens.",
    )
    code = text(100, required=False, help_text="Your second factor's code, if you have one.")


class ContractVersion(serializers.Serializer):
    number = serializers.IntegerField(
        help_text="1 is the sealed original. Later ones add outside signatures."
    )
    size = serializers.IntegerField()
    sha256 = serializers.CharField()
    uploaded_by = Person(allow_null=True)
    created_at = serializers.DateTimeField()
    is_pdfa = serializers.SerializerMethodField(help_text="False if a signature took the file out of PDF/A.")

    def get_is_pdfa(self, version: Any) -> bool:
        return is_pdfa(version)


class Contract(serializers.Serializer):
    id = serializers.UUIDField()
    url = link("contract-detail")
    negotiation = NegotiationSummary(source="agreement.negotiation")
    agreement = serializers.UUIDField(source="agreement_id")
    kind = serializers.ChoiceField(KINDS, source="agreement.kind")
    amendment = serializers.IntegerField(source="agreement.amendment")
    terms_hash = serializers.CharField(source="agreement.terms_hash")
    signatures = Signature(source="agreement.signatures", many=True)
    code = serializers.CharField(help_text="The verification code. Whoever holds it can fetch the PDF.")
    created_at = serializers.DateTimeField()
    sealed_at = serializers.DateTimeField(allow_null=True, help_text="Null until the PDF is ready.")
    failure = serializers.CharField(help_text="Why the last attempt to seal it failed, or empty.")
    versions = ContractVersion(many=True)
    pdf_url = link("contract-pdf")


class ContractQuery(PageQuery):
    kind = KindFilter("agreement__kind__in")
    hospital = serializers.UUIDField(source="agreement__negotiation__hospital", required=False)
    negotiation = serializers.UUIDField(source="agreement__negotiation", required=False)
    year = Year(source="agreement__negotiation__year", required=False)


class VersionQuery(Input):
    version = serializers.IntegerField(min_value=1, default=1)


class SignedCopyInput(Input):
    file = Upload(help_text="The sealed PDF, signed with a personal certificate.")
