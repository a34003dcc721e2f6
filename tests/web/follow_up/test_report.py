import re

from django.utils.html import strip_tags

from tests.amending import amend
from tests.documents import reading
from tests.returns import send_months, signed_year


def test_it_gives_the_balance_that_the_page_gave_in_that_month(cast, acting):
    year, person = signed_year(cast), acting(cast.observer)
    send_months(cast, year, [1, 2], pace=0.9)
    card = person.get("follow_up", year).text.partition('id="balance"')[2]
    verdict, its_range = (" ".join(strip_tags(each).split()) for each in re.findall("<p .*?</p>", card)[:2])
    send_months(cast, year, [3], pace=0.5)

    printed = reading.text(person.get("follow_up_report", year, month=2).content)

    assert verdict.startswith("The Hospital would pay back about ")
    assert f"{verdict} {its_range}" in printed


def test_it_goes_from_the_agreed_total_to_the_balance(cast, acting):
    year = signed_year(cast)
    amend(cast, year, CATARATAS=200)
    send_months(cast, year, [1, 2])

    steps = reading.text(acting(cast.observer).get("follow_up_report", year).content)

    assert "From the agreed total to the balance +219,400.00 € of this balance does not come" in steps
