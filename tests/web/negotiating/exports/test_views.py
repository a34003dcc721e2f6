import copy
import io

import openpyxl
import pytest
from django.urls import reverse

from negotiation.actions.negotiating import negotiations
from negotiation.sheets.negotiating import read_scenario_file
from tests import amending
from tests.returns import signed_year


@pytest.mark.parametrize(("name", "suffix"), [("proposal_scenario", "json"), ("proposal_workbook", "xlsx")])
def test_a_proposal_downloads_for_those_who_see_it(cast, client, name, suffix):
    proposal = cast.shared(title='Año "próximo"/../x')
    address = reverse(name, args=[proposal.pk])

    client.force_login(cast.observer)
    response = client.get(address)

    assert response["Content-Disposition"] == f'attachment; filename="com-2027-ano-proximox.{suffix}"'
    assert read_scenario_file("", response.content) == proposal.scenario
    client.force_login(cast.administration)
    assert client.get(address).status_code == 404


def test_the_workbook_says_when_its_proposal_is_outdated(cast, client):
    proposal = cast.draft()
    negotiations.set_prices(
        actor=cast.administration, negotiation=cast.negotiation, medical_price=1, surgical_price=1
    )
    client.force_login(cast.management)

    response = client.get(reverse("proposal_workbook", args=[proposal.pk]), headers={"Accept-Language": "en"})

    title, subtitle, warning = (row[0] for row in list(sheets_of(response)["Summary"].values)[:3])
    assert (title, subtitle) == ("Plan", "Hospital Comarcal · 2027")
    assert warning.startswith("This proposal is outdated")


def test_an_amendments_workbook_leads_with_its_difference(cast, client):
    negotiation = signed_year(cast, scenario="district-whole-activity")
    amending.open_one(cast, negotiation)
    draft = amending.first_draft(cast, negotiation)
    total, cases = float(draft.total), draft.result["plan"]["cases"]["URG"]
    scenario = copy.deepcopy(draft.scenario)
    emergencies = amending.line_of(scenario, "URG")
    emergencies["target"] += 20
    scenario["fixed_amounts"].append({"name": "Obras", "amount": "1000"})
    draft = amending.saved(draft, scenario)
    more = 20 * float(emergencies["price"]) + 1000
    client.force_login(cast.administration)

    response = client.get(reverse("proposal_workbook", args=[draft.pk]), headers={"Accept-Language": "en"})

    first = openpyxl.load_workbook(io.BytesIO(response.content), data_only=True).worksheets[0]
    rows = {name: tuple(figures) for name, *figures in first.values}
    assert first["A2"].value == "Amendment 1 · Difference from the contract in force"
    assert rows["Total of the programme contract"] == pytest.approx((total, total + more, more))
    assert rows["Obras"] == (None, 1000, 1000)
    assert rows[emergencies["name"]] == (cases, cases + 20, 20)
    assert read_scenario_file("", response.content) == draft.scenario


def test_the_template_is_in_the_readers_language(cast, client):
    client.force_login(cast.management)

    response = client.get(reverse("workbook_template"), headers={"Accept-Language": "es"})

    assert next(sheets_of(response)["Unidades de hospitalización"].values)[:3] == (
        "Código",
        "Nombre",
        "Camas",
    )


def sheets_of(response):
    return openpyxl.load_workbook(io.BytesIO(response.content))
