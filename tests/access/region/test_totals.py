from decimal import Decimal

from negotiation.access.follow_up.settlements import Balance
from negotiation.access.region.splits import stakes
from negotiation.access.region.year import HospitalYear, RegionalYear
from negotiation.actions.negotiating.negotiations import cancel_negotiation


def test_what_was_asked_in_a_cancelled_negotiation_counts_for_nothing(cast):
    def stake():
        return next(each for each in stakes(cast.administration, 2027) if each.code == "COM")

    offer = cast.offer()
    assert stake().asked == offer.proposal.total

    cancel_negotiation(actor=cast.administration, negotiation=cast.negotiation, reason="Wrong prices")
    again = cast.open(cast.hospital)

    after = stake()
    assert (after.negotiation_id, after.asked, after.source) == (again.pk, None, None)


def test_the_balance_of_the_region_adds_signed_and_proposed_settlements():
    due = Decimal(1000)
    settlements = [Balance(Decimal(300), True, due), Balance(Decimal(-120), False, due), None]

    region = RegionalYear(2024, None, [HospitalYear(None, None, each) for each in settlements], 0)

    assert (region.signed_balance, region.proposed_balance, region.balance) == (300, -120, 180)
