from decimal import Decimal

from negotiation.access.region.splits import stakes
from negotiation.actions.region.region import set_regional_budget
from negotiation.actions.region.scenarios import plans_by_hospital
from negotiation.models import Event, RegionalBudget
from tests.splits import YEAR, newcomer, start


def test_the_same_regional_budget_is_recorded_once(cast):
    for _ in range(2):
        set_regional_budget(actor=cast.administration, year=YEAR, amount=Decimal(40_000_000))

    assert RegionalBudget.objects.get().amount == 40_000_000
    assert Event.objects.filter(kind="regional_budget_set").count() == 1


def test_a_hospital_with_no_scenario_has_no_plan_and_is_not_left_pending(cast):
    hospital = newcomer()
    [stake] = [each for each in stakes(cast.administration, YEAR) if each.hospital_id == hospital.pk]

    assert plans_by_hospital(start(cast), [(stake, Decimal(1_000_000))], 60) == {hospital.pk: None}
