"""What the hospital was told of a month before sending it, the Administration reads afterwards."""

from django.urls import reverse

from negotiation.actions.follow_up import returns
from tests.returns import agreed_in, send, signed_year, twelfth

NO_WEIGHT = "with a weight of zero, which earn nothing: Pediatría"


def month_page(person, year, month):
    return person.client.get(reverse("return", args=[year.pk, month]))


def with_line(lines, code, **figures):
    return [line | figures if line["code"] == code else line for line in lines]


def test_both_sides_are_warned_of_a_weight_of_zero_until_it_is_corrected(cast, acting):
    year, administration = signed_year(cast), acting(cast.administration)
    usual = twelfth(agreed_in(cast, year), 1)
    weightless = with_line(usual, "PED-M", weight=0)
    returns.save_draft(actor=cast.direction, negotiation=year, month=1, lines=weightless)
    assert NO_WEIGHT in acting(cast.management).get("returns", year).text
    assert NO_WEIGHT not in month_page(administration, year, 1).text

    send(cast, year, 1, weightless)
    assert NO_WEIGHT in month_page(administration, year, 1).text
    assert "Unusual figures" in administration.get("returns", year).text

    send(cast, year, 1, usual)
    assert NO_WEIGHT not in month_page(administration, year, 1).text
    assert "Unusual figures" not in administration.get("returns", year).text


def test_every_other_oddity_is_shown_too(cast, acting):
    year = signed_year(cast)
    send(cast, year, 2, twelfth(agreed_in(cast, year), 2, pace=2, heavier=0.1))
    page = month_page(acting(cast.administration), year, 2).text
    assert "where a usual month has about" in page
    assert "The mean weight is 0.12" in page


def test_estimated_stays_are_marked_in_their_line_and_in_each_total(cast, acting):
    year, administration = signed_year(cast), acting(cast.administration)
    usual = twelfth(agreed_in(cast, year), 1)
    send(cast, year, 1, usual)
    assert "estimated<" not in administration.get("returns", year).text
    assert "estimated" not in month_page(administration, year, 1).text

    send(cast, year, 1, with_line(usual, "PED-M", cases=40, stays=None))
    page = month_page(administration, year, 1).text
    assert page.count(">estimated<") == 1
    assert "estimated, at the agreed mean: <strong>40<" in page
    assert administration.get("returns", year).text.count(">partly estimated<") == 1
