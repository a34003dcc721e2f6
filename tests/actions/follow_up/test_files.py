"""All figures are invented."""

import csv
import datetime
import io
from collections import defaultdict
from decimal import Decimal

import pytest
from django.utils import timezone

from negotiation.access.follow_up.years import month_grid, outlook, year_so_far
from negotiation.actions.follow_up import files, returns
from negotiation.actions.follow_up.files import Period, confirm_returns, start_returns
from negotiation.actions.hospitals.imports.encrypted_files import EncryptedUpload
from negotiation.actions.hospitals.imports.outcome import outcome_of
from negotiation.models.hospitals.imports import Import
from negotiation.sheets.follow_up.return_workbook import workbook_to_fill
from tests.actions.hospitals.imports.support import import_activity, previewed, work
from tests.cast import example, refused
from tests.returns import PAST, send, signed_year
from tests.sheets.support import SUMMARY, as_file, published, workbook

HEAD = "Historia;Servicio;Fecha de ingreso;Fecha de alta;GRD;Tipo GRD;Peso\n"
BY_SERVICE = "Servicio;Tipo GRD;Altas;Peso total;Estancias\n"


def discharges(*groups, year=PAST):
    """Each group is a count, month, service, DRG, type and weight. Every stay is of three days."""
    rows = [
        f"{service};10/{month:02}/{year};13/{month:02}/{year};{drg};{kind};{weight}"
        for count, month, service, drg, kind, weight in groups
        for _ in range(count)
    ]
    return HEAD + "".join(f"PATIENT{index};{row}\n" for index, row in enumerate(rows))


def read(cast, year, content):
    file = EncryptedUpload("altas", as_file(content).read())
    upload = start_returns(actor=cast.direction, negotiation=year, file=file)
    work()
    upload.refresh_from_db()
    return upload


def drafted(cast, year, content, **choices):
    upload = read(cast, year, content)
    outcome = outcome_of(upload)
    assert not (outcome.problem or outcome.question), outcome
    return confirm_returns(actor=cast.direction, upload=upload, revision=1, **choices)


def sent(cast, year, content, **choices):
    drafts = drafted(cast, year, content, **choices)
    returns.send_drafts(actor=cast.management, negotiation=year, ids=[draft.pk for draft in drafts])
    return year_so_far(cast.administration, year)


def cases(figures):
    return {code: each.cases for code, each in figures.items() if each.cases}


@pytest.fixture
def year(cast):
    return signed_year(cast, scenario="district-whole-activity")


MIXED = discharges(
    (5, 1, "Medicina Interna", 139, "M", "0,8"),
    (2, 1, "TRA", 817, "Q", "3,5"),
    (3, 2, "TRA", 301, "Q", "2,5"),
    (4, 2, "OFT", "039", "Q", "0,7"),
    (6, 2, "NML", 140, "M", "0,9"),
    (2, 2, "PED", "", "", ""),
)


def test_a_file_of_discharges_finds_its_months_lines_and_procedures(cast, year):
    tally = sent(cast, year, MIXED)
    assert cases(tally.by_month[1].lines) == {"MIR-M": 5, "CADERA": 2}
    assert cases(tally.by_month[2].lines) == {"TRA-Q": 3, "CATARATAS": 4, "PED-M": 2}
    assert tally.done["PED-M"][:5] == (2, Decimal("1.48"), 6, 2, Decimal("1.48"))
    assert cases(tally.outside) == {"NML-M": 6}
    assert tally.unreported["URG"] == [1, 2]
    assert not Import.objects.exists()
    assert "PATIENT" not in str([each.entries for each in year.returns.all()])
    assert drafted(cast, year, MIXED) == []


def test_a_matching_is_remembered_and_never_moves_what_was_sent(cast, year):
    group = ("NML", "medical")
    with refused("lines"):
        drafted(cast, year, MIXED, lines={group: "NOWHERE"})
    assert sent(cast, year, MIXED, lines={group: "MIR-M"}).done["MIR-M"].cases == 11
    march = discharges((3, 3, "NML", 140, "M", "0,9"), (4, 3, "NML", "", "", ""))
    assert cases(sent(cast, year, march).by_month[3].lines) == {"MIR-M": 7}
    tally = sent(cast, year, discharges((2, 4, "NML", 140, "M", "0,9")), lines={group: ""})
    assert (tally.done["MIR-M"].cases, cases(tally.outside)) == (18, {"NML-M": 2})


def test_lines_by_drg_take_their_own_discharges(cast):
    scenario = example()
    scenario["lines"] += [scenario["lines"][1] | {"code": code} for code in ("MIR-021-Q", "DRG055")]
    content = discharges((1, 1, "MIR", 21, "Q", 2), (2, 1, "CIR", 55, "Q", 2), (3, 1, "MIR", 22, "Q", 2))
    tally = sent(cast, signed_year(cast, scenario=scenario), content)
    assert cases(tally.done) == {"MIR-021-Q": 1, "DRG055": 2, "MIR-Q": 3}


def test_a_drg_of_two_procedures_counts_once_in_its_services_or_else_the_first(cast):
    scenario = example("district-whole-activity")
    hips = next(line for line in scenario["lines"] if line["code"] == "CADERA")
    scenario["lines"].append(hips | {"code": "CADERA-CIR", "service": "CIR", "drgs": ["0817"]})
    content = discharges((1, 1, "TRA", 817, "Q", 3), (2, 1, "CIR", 817, "Q", 3), (4, 1, "MIR", 817, "Q", 3))
    tally = sent(cast, signed_year(cast, scenario=scenario), content)
    assert (cases(tally.done), tally.total.cases) == ({"CADERA": 5, "CADERA-CIR": 2}, 7)


def test_a_file_and_the_grid_each_keep_what_the_other_gave(cast, year):
    send(cast, year, 1, [{"code": "URG", "cases": 2500}, {"code": "CIR-Q", "cases": 9}])
    assert cases(sent(cast, year, MIXED).by_month[1].lines) == {"MIR-M": 5, "CADERA": 2, "URG": 2500}
    typed = [{"code": "MIR-M", "cases": 5, "weight": 4, "stays": 15}, {"code": "CADERA", "cases": 3}]
    draft = returns.save_draft(actor=cast.direction, negotiation=year, month=1, lines=typed)
    assert draft.entries == [
        ["", "MIR", "139", "medical", 5, "4", "15"],
        ["CADERA", "", "", "", 3, None, None],
    ]


def test_months_that_have_not_begun_and_other_years_are_left_out(cast, year, monkeypatch):
    monkeypatch.setattr(timezone, "localdate", lambda *given: datetime.date(PAST, 1, 31))
    last_year = discharges((9, 1, "MIR", 139, "M", "0,8"), year=PAST - 1).removeprefix(HEAD)
    tally = sent(cast, year, MIXED + last_year)
    assert (tally.months_in, tally.total.cases) == ([1], 7)
    with refused("file"):
        drafted(cast, year, discharges((3, 2, "TRA", 301, "Q", "2,5")))
    with refused("month"):
        drafted(cast, year, SUMMARY, period=Period(2, 2))


def test_a_summary_with_no_date_needs_its_month_and_cumulative_figures_their_earlier_months(cast, year):
    to_february = BY_SERVICE + "MIR;M;20;21;80\nTRA;Q;4;9;12\nNML;M;6;5,4;18\n"
    with refused("month"):
        drafted(cast, year, to_february)
    with refused("file") as raised:
        drafted(cast, year, to_february, period=Period(1, 2))
    assert "first give those of January" in raised.value.message
    Import.objects.all().delete()

    sent(
        cast,
        year,
        discharges((5, 1, "MIR", 139, "M", "0,8"), (3, 1, "MIR", "", "", ""), (1, 1, "NML", 140, "M", "0,9")),
    )
    tally = sent(cast, year, to_february, period=Period(1, 2))
    assert (cases(tally.by_month[2].lines), cases(tally.outside)) == ({"MIR-M": 12, "TRA-Q": 4}, {"NML-M": 6})
    assert tally.done["MIR-M"][:3] == (20, 21, 80)
    with refused("file") as raised:
        drafted(cast, year, to_february.replace("20;", "19;"), period=Period(1, 3))
    assert "MIR-M" in raised.value.message
    assert not year.return_drafts.exists()


def test_rows_with_no_month_join_the_one_that_is_chosen(cast, year, monkeypatch):
    upload = read(cast, year, MIXED)
    outcome = outcome_of(upload)
    outcome.activity.sums[0] = outcome.activity.sums[0]._replace(since=0, month=0)
    Import.objects.update(outcome=outcome.encrypted())
    drafts = confirm_returns(actor=cast.direction, upload=upload, revision=1, period=Period(2, 2))
    assert sum(entry[4] for draft in drafts for entry in draft.entries) == 22


def test_a_month_has_limits_and_an_import_of_activity_is_no_return(cast, year, monkeypatch):
    with refused("not_found"):
        confirm_returns(
            actor=cast.direction, upload=previewed(cast.direction, cast.hospital, SUMMARY), revision=1
        )
    for limit in ("MAX_ENTRIES", "MAX_CASES"):
        with monkeypatch.context() as patch, refused("file"):
            patch.setattr(files, limit, 1)
            drafted(cast, year, MIXED)


def test_the_workbook_goes_out_and_comes_back(cast, year):
    before = sent(cast, year, MIXED).by_month[2]
    book = workbook_to_fill(year, 5, month_grid(cast.direction, year, 2)[0])
    tally = sent(cast, year, book.data)
    assert tally.by_month[5] == before


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ([PAST, 13, "MIR-M", "", 1], "Row 3, column “Month”"),
        ([PAST, 1, "", "", 1], "Row 3, column “Line code”"),
        ([PAST, 1, "URG", "", 1], "listed twice"),
        ([PAST, 1, "MIR-M", "", 1.5], "whole number"),
        ([PAST, 1, "MIR-M", "", "Pérez"], "Row 3, column “Cases”: Type a number."),
        ([PAST, 1, "MIR-M", "", 3, "1.250"], "could mean"),
        ([PAST, 1, "MIR-M", "", 3, -1], "0 or more"),
        ([PAST, 1, "MIR-M", "", 0, 2], "without cases"),
    ],
)
def test_a_faulty_cell_of_the_workbook_is_named(cast, year, row, fault):
    headings = ["Year", "Month", "Line code", "Line", "Cases", "Weight units", "Days of stay"]
    book = workbook({"Return": [headings, [PAST, 1, "URG", "", 5], row]})
    assert fault in outcome_of(read(cast, year, book)).problem


def test_the_workbook_may_be_rearranged_and_saved_as_text(cast, year):
    text = "CASOS,Código de línea,mes,Estancias\n7,PARTO,3,{}\n"
    assert sent(cast, year, text.format("18.5")).done["PARTO"][:3] == (7, Decimal("4.34"), Decimal("18.5"))
    assert "more cells than there are headings" in outcome_of(read(cast, year, text.format("18,5"))).problem
    last_years = read(cast, year, f"Year,Month,Line code,Cases\n{PAST - 1},3,PARTO,7\n")
    assert f"its figures are of {PAST - 1}." in outcome_of(last_years).problem
    assert "has no figures" in outcome_of(read(cast, year, "Cases,Line code,Month\n,PARTO,3\n")).problem


def test_an_imported_year_with_dates_teaches_the_seasons(cast):
    year = signed_year(cast)
    send(cast, year, 1, [{"code": "MIR-M", "cases": 200}])
    import_activity(cast, SUMMARY, PAST - 2)
    unaware = outlook(cast.management, year).lines[0].forecast
    months = [(200 if month == 1 else 100, month, "MIR", 139, "M", "0,8") for month in range(1, 13)]
    import_activity(cast, discharges(*months, year=PAST - 1), PAST - 1)
    assert 1300 <= outlook(cast.management, year).lines[0].forecast < 1700 < unaware


def test_the_example_year_is_the_same_whole_by_month_and_as_cumulative_summaries(cast, monkeypatch):
    text = as_file(published("es_altas_agrupadas.csv")).read().decode("utf-8-sig")
    monkeypatch.setattr(timezone, "localdate", lambda *given: datetime.date(2027, 2, 1))
    head, *rows = text.splitlines()
    by_month = defaultdict(list)
    for row in rows:
        by_month[int(row.split(";")[3][3:5])].append(row)
    year = signed_year(cast, 2026)

    def months(tally):
        return {month: tally.by_month[month] for month in tally.months_in}

    whole = sent(cast, year, text)
    assert (whole.total.cases, round(whole.total.weight, 2), whole.total.stays) == (
        1200,
        Decimal("1106.56"),
        4562,
    )
    assert (whole.months_in, whole.outside) == (sorted(by_month), {})
    assert drafted(cast, year, text) == []
    for month_rows in by_month.values():
        assert drafted(cast, year, "\n".join([head, *month_rows])) == []

    for month in by_month:
        send(cast, year, month, [{"code": "MIR-M", "cases": 0}])
    sums = defaultdict(lambda: [0, 0, 0])
    for month in sorted(by_month):
        for row in csv.reader(io.StringIO("\n".join(by_month[month])), delimiter=";"):
            came, left = (datetime.date(*map(int, cell[:10].split("/")[::-1])) for cell in row[2:4])
            figures = (1, Decimal(row[9].replace(",", ".")), (left - came).days)
            sums[row[1], row[4], row[6]] = [
                *map(sum, zip(sums[row[1], row[4], row[6]], figures, strict=True))
            ]
        table = "".join(
            ";".join(map(str, [*key, *each])).replace(".", ",") + "\n" for key, each in sums.items()
        )
        summary = "Servicio;GRD;Tipo GRD;Altas;Peso total;Estancias\n" + table
        cumulative = sent(cast, year, summary, period=Period(1, month))
    assert months(cumulative) == months(whole)


def test_a_cumulative_summary_is_told_that_it_hides_a_singled_out_procedure(cast, year):
    send(cast, year, 1, [{"code": "TRA-Q", "cases": 40}, {"code": "CADERA", "cases": 7}])
    with refused("file") as raised:
        drafted(cast, year, BY_SERVICE + "TRA;Q;94;200;500\n", period=Period(1, 2))
    assert "count Sustitución de cadera apart, and this file does not" in raised.value.message
