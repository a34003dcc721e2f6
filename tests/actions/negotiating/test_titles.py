from negotiation import access
from negotiation.actions.negotiating import titles
from tests.amending import open_one


def test_a_draft_that_answers_no_offer_is_named_for_its_side_and_its_round(cast):
    def suggested():
        negotiation = access.get_negotiation(cast.administration, cast.negotiation.pk)
        return [titles.suggested(actor, negotiation) for actor in (cast.management, cast.administration)]

    assert suggested() == ["The hospital's proposal for 2027", "The Administration's proposal for 2027"]
    cast.signed()
    open_one(cast, cast.negotiation)
    assert suggested() == [
        "The hospital's proposal for amendment 1",
        "The Administration's proposal for amendment 1",
    ]
