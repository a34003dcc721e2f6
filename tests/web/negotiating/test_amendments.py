from tests import settling
from tests.amending import amend, edited, first_draft, open_one
from tests.returns import send_months, signed_year


def test_an_amendment_says_that_it_passes_a_ceiling_which_no_longer_binds_and_offers_to_keep_it(cast, acting):
    lock = cast.lock(level=18_500_000)
    cast.signed()
    open_one(cast, cast.negotiation)
    draft, administration = first_draft(cast, cast.negotiation), acting(cast.administration)
    passing = "above the 18,500,000.00\xa0€ locked in the last round"
    assert passing not in administration.get("proposal_inputs", draft).text
    assert passing in administration.get("proposal_inputs", edited(draft, CATARATAS=200)).text
    assert f"?keep={lock.pk}" in administration.get("negotiation_conditions", cast.negotiation).text
    form = administration.get("lock_set", cast.negotiation, keep=lock.pk).context["form"]
    assert (form["level"].initial, form["sense"].initial) == (18_500_000, "at_most")


def test_a_late_amendment_is_told_apart_from_activity_and_a_settled_year_says_so(cast, acting):
    year, manager = signed_year(cast), acting(cast.management)
    amend(cast, year, CATARATAS=200)
    send_months(cast, year, range(1, 13))
    assert (
        "+219,400.00\xa0€ of this balance does not come from activity" in manager.get("follow_up", year).text
    )
    assert "The year is settled" not in manager.get("negotiation", year).text
    cast.sign(settling.propose(cast, year), *cast.signers(year))
    page = manager.get("negotiation", year).text
    assert "The year is settled" in page
    assert "Open an amendment" not in page
