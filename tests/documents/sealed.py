"""Sealed contracts for tests that are about something else than making one."""

from django.forms import model_to_dict
from django.utils import timezone

from negotiation.actions.signing.sealing import seal_contract
from negotiation.models.signing.contracts import Contract, ContractVersion

CODE = "7K2M9QXD4T8WB3NF6HJC5RVZ"
_first = {}


def unsealed_contract(cast, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("negotiation.documents.signing.codes.new_code", lambda: CODE)
        return cast.signed().contract


def sealed_contract(cast, monkeypatch):
    """Rendering takes seconds, so the file that the first test seals is stored again for the others."""
    contract = unsealed_contract(cast, monkeypatch)
    if _first:
        ContractVersion.objects.create(contract=contract, **_first)
        Contract.objects.filter(id=contract.id).update(
            sealed_at=timezone.now(), next_attempt_at=None, queued_at=None
        )
    else:
        seal_contract(contract.id)
        _first.update(model_to_dict(contract.versions.get(), exclude=["contract"]), pdf=pdf_of(contract))
    return Contract.objects.get(id=contract.id)


def pdf_of(contract, number=1):
    return bytes(ContractVersion.objects.get(contract=contract, number=number).pdf)
