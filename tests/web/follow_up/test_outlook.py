import io
import re
from decimal import Decimal

import pytest
from django.utils.html import strip_tags
from python_calamine import CalamineWorkbook

from negotiation import formatting
from negotiation.access.follow_up.years import outlook
from negotiation.documents.follow_up import report
from tests.api.conftest import Caller
from tests.documents.reading import text as pdf_text
from tests.returns import send, send_months, signed_year


@pytest.fixture
def year(cast):
    return signed_year(cast)


def sheets(response):
    book = CalamineWorkbook.from_filelike(io.BytesIO(response.content))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


@pytest.mark.parametrize(
    ("months", "pace", "sentence"),
    [
        (0, 1, r"There is no forecast until the first monthly return is sent\."),
        (6, 0.9, r"At this pace the year ends 1\d\.\d% under the contract, about \d,\d00,000 €\."),
        (6, 1.1, r"At this pace the year ends \d+\.\d% over the contract, about \d,\d00,000 €\."),
        (12, 1, r"The year ended exactly on the contract\."),
        (12, 0.9, r"The year ended 10\.0% under the contract, by 1,9\d\d,\d{3}\.\d\d €\."),
        (12, 1.1, r"The year ended 10\.0% over the contract, by 1,9\d\d,\d{3}\.\d\d €\."),
    ],
)
def test_the_first_line_says_where_the_year_ends(cast, year, acting, months, pace, sentence):
    send_months(cast, year, range(1, months + 1), pace=pace)
    headline = acting(cast.observer).get("follow_up", year).context["headline"]
    assert re.fullmatch(sentence, headline.replace(formatting.NO_BREAK, " "))


def test_a_service_shows_its_own_lines_and_an_unsigned_year_has_no_pages(cast, year, acting):
    send_months(cast, year, [1])
    person = acting(cast.auditor)
    lines = person.get("follow_up", year, service="TRA").context["tables"]["lines"]
    assert [row.code for row in lines.rows] == ["TRA-M", "TRA-Q", "CADERA"]
    assert {
        person.get(page, cast.negotiation).status_code for page in ("follow_up", "returns", "payments")
    } == {404}


def test_the_report_is_as_of_a_month_in_both_forms(cast, year, acting, monkeypatch):
    send_months(cast, year, [2, 3], pace=0.9)
    send(cast, year, 4, [{"code": "=1+1", "cases": 3}, {"code": "PARTO", "cases": 50}])
    person, march = acting(cast.auditor), outlook(cast.auditor, year, 3)
    assert "nothing to report" in person.get("follow_up_report", year, month=1).text

    monkeypatch.setattr(report, "MOST_ROWS", 10)
    printed = " ".join(pdf_text(person.get("follow_up_report", year, month=3).content).split())
    for words in ("Follow-up report to March 2025", "There is no return for January.", "first 10 rows of 17"):
        assert words in printed
    assert all(
        formatting.number(abs(amount), 2) in printed
        for amount in (march.gap, march.by_cases, march.by_weight)
    )
    assert "=1+1" not in printed

    total = sheets(person.get("follow_up_report", year, month=3, **{"as": "workbook"}))[
        "Where the gap comes from"
    ][-1]
    money = march.money
    assert total[1:] == [
        *map(float, (money.agreed, money.forecast, march.gap, march.by_cases, march.by_weight))
    ]
    assert sheets(person.get("follow_up_report", year, **{"as": "workbook"}))["Outside the contract"][-1][
        :2
    ] == ["=1+1", 3]


def test_the_twelve_payments_add_up_on_the_page_and_in_the_spreadsheet(cast, year, acting):
    person = acting(cast.observer)
    context = person.get("payments", year).context
    amounts = [row["amount"] for row in context["rows"]]
    assert (len(amounts), sum(amounts), context["left"]) == (12, context["in_force"].total, 0)
    (rows,) = sheets(person.get("payments_sheet", year)).values()
    assert [Decimal(str(row[1])) for row in rows[1:]] == [*amounts, sum(amounts)]


def test_one_click_goes_from_the_forecast_to_an_amendments_draft(cast, year, acting):
    send_months(cast, year, [1, 2], pace=0.9)
    offered = [acting(who).get("follow_up", year).context["may_adjust"] for who in cast.signers(year)]
    assert offered == [True, True, False]
    assert acting(cast.administration).post("follow_up_amend", year).resolver_match.url_name == "workbench"
    assert acting(cast.direction).get("follow_up", year).context["may_adjust"]
    draft = Caller(cast.direction).post(f"negotiations/{year.pk}/draft-from-forecast/", expect=201)
    assert draft["title"] == "From the forecast to February"


def test_nothing_is_called_a_forecast_once_the_twelve_months_are_in(cast, year, acting):
    person = acting(cast.administration)

    def forecasts():
        pages = [person.get("follow_up", year), person.get("regional_follow_up")]
        books = [person.get("follow_up_report", year, **{"as": "workbook"})]
        books.append(person.get("regional_follow_up_sheet"))
        texts = [*(strip_tags(page.text) for page in pages), *(str(sheets(book)) for book in books)]
        return [bool(re.search("forecast|expected by now", text, re.IGNORECASE)) for text in texts]

    send_months(cast, year, range(1, 12), pace=0.9)
    assert forecasts() == [True] * 4

    send_months(cast, year, [12], pace=0.9)
    assert forecasts() == [False] * 4
    line, table = (
        outlook(cast.auditor, year).lines[0],
        person.get("follow_up", year).context["tables"]["lines"],
    )
    assert [column.heading for column in table.columns] == ["Agreed", "Done", "Gap", "Gap in money"]
    assert table.rows[0].figures == [line.agreed, line.done, line.relative_gap, line.money_gap]
    draft = Caller(cast.administration).post(f"negotiations/{year.pk}/draft-from-forecast/", expect=201)
    assert draft["title"] == "From the twelve returns"
