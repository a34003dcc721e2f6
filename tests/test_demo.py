from django.contrib.auth import authenticate

from negotiation import access, demo
from negotiation.access.region.splits import splits
from negotiation.actions.region.allocation import allocate
from negotiation.models import Event, Negotiation, User
from negotiation.models.signing.contracts import Contract


def test_the_demo_has_a_signed_contract_and_talks_halfway(demo_users, rf):
    users = {name: authenticate(rf.get("/"), username=name, password="demo") for name in demo.LOGINS}
    assert all(users.values())
    now, before, settled = Negotiation.objects.filter(hospital__code="HCOM")
    assert (now.state, before.state, now.year - before.year) == ("open", "signed", 1)
    contracts = Contract.objects.filter(agreement__negotiation__hospital=now.hospital)
    assert {contract.is_sealed for contract in contracts} == {True}
    assert Contract.objects.get(agreement__kind="settlement").agreement.negotiation == settled
    assert (before.year - settled.year, now.suggestions.get().state) == (1, "open")
    assert access.contract_in_force(users["gerencia"], before).amendment == 1
    assert now.round.settlement_rules["quality"]["objectives"]
    assert list(now.offers.values_list("side", "state")) == [
        ("hospital", "superseded"),
        ("administration", "open"),
    ]
    assert [lock.goal for lock in now.round.locks.all()] == ["budget"]

    def knows_the_secrets(user):
        comments = [comment.text for thread in access.threads(user) for comment in thread.comments.all()]
        return access.proposals(user).filter(
            title="Escenario reservado"
        ).exists(), "margen interno" in " ".join(comments)

    assert {name: knows_the_secrets(user) for name, user in users.items()} == {
        name: (name in ("gerencia", "direccion"),) * 2 for name in demo.LOGINS
    }

    counts = User.objects.count(), Event.objects.count()
    demo.populate("demo")
    assert (User.objects.count(), Event.objects.count()) == counts


def test_the_demos_region_is_worth_dividing(demo_users):
    official = demo_users["administracion"]

    on_last_year, by_population = (allocate(official, split, plan_seconds=60) for split in splits(official))

    for allocation in (on_last_year, by_population):
        assert (allocation.status, allocation.unallocated, len(allocation.rows)) == ("solved", 0, 7)
        assert all(row.plan.total <= row.amount for row in allocation.rows)
    assert len({row.bound for row in by_population.rows}) >= 3
