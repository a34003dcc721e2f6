from types import SimpleNamespace

from django.utils import timezone
from django_tasks_db.models import DBTaskResult

from negotiation.actions.signing import sealing
from negotiation.models import Membership, Role, User
from negotiation.models.signing.contracts import Contract
from tests.cast import refused


def test_one_person_cannot_sign_in_two_roles(cast):
    agreement = cast.agreement()
    cast.sign(agreement, cast.management)
    Membership.objects.filter(user=cast.management).update(role=Role.MEDICAL_DIRECTION)

    with refused("two_roles"):
        cast.sign(agreement, User.objects.get(pk=cast.management.pk))
    assert agreement.signatures.count() == 1


def test_a_contract_started_again_keeps_its_code_and_is_queued_once(cast):
    agreement = cast.signed()
    code = agreement.contract.code

    assert sealing.start_contract(agreement).code == code
    assert DBTaskResult.objects.filter(task_path__endswith="seal_in_background").count() == 1


def test_a_due_seal_that_another_worker_took_meanwhile_is_not_queued_again(cast, monkeypatch):
    talks = (cast.negotiation, cast.other_negotiation)
    due = [str(cast.signed(cast.offer(negotiation=each)).contract.pk) for each in talks]
    Contract.objects.update(next_attempt_at=timezone.now())
    queued = []

    def enqueue_as_another_worker_arrives(contract_id):
        queued.append(contract_id)
        if len(queued) == 1:
            sealing.retry_due_seals()

    monkeypatch.setattr(
        sealing, "seal_in_background", SimpleNamespace(enqueue=enqueue_as_another_worker_arrives)
    )
    sealing.retry_due_seals()

    assert sorted(queued) == sorted(due)
