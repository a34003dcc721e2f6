import html

import pytest
from django.urls import reverse

from negotiation import access
from negotiation.actions.negotiating.rules import set_rules
from negotiation.models import Suggestion
from optimizer.settlement.rules import SECTIONS
from tests.guards.world import client_of
from tests.rules import RULES, bands


class Page:
    """Posts a form back as a browser would, with what the page showed and then the changes."""

    def __init__(self, cast, who, route, *arguments):
        self.client, self.address = (
            client_of(cast, who),
            reverse(route, args=[cast.negotiation.pk, *arguments]),
        )
        self.response = self.client.get(self.address)

    def post(self, **changes):
        editor = self.response.context["editor"]
        fields = [field for form in (editor.form, *editor.rows) for field in form]
        data = {field.html_name: field.value() for field in fields if field.value() not in (None, False)}
        self.response = self.client.post(self.address, data | {"row": [""] * len(editor.rows)} | changes)
        return self

    @property
    def text(self):
        return html.unescape(self.response.text)


def stored(cast):
    return access.get_negotiation(cast.administration, cast.negotiation.pk).round.settlement_rules


def set_to(cast, changes=RULES, negotiation=None):
    set_rules(actor=cast.administration, negotiation=negotiation or cast.negotiation, changes=changes)


@pytest.mark.parametrize(
    ("pattern", "pooled", "start"),
    [("rows", False, []), ("pool", True, []), ("tolerance", True, [("0", "0")])],
)
def test_a_pattern_takes_a_few_figures_and_is_shown_again(cast, pattern, pooled, start):
    Page(cast, "administration", "rules_edit").post(
        pattern=pattern, tolerance="2", excess="35", shortfall="80 %"
    )

    first = "0.02" if start else "0"
    rates = {"excess": bands(*start, (first, "0.35")), "shortfall": bands(*start, (first, "0.8"))}
    assert stored(cast)["groups"] == [
        {"name": "", "pooled": pooled, "sections": list(SECTIONS), "lines": [], **rates}
    ]
    assert Page(cast, "administration", "rules_edit").response.context["form"]["pattern"].value() == pattern


@pytest.mark.parametrize("route", ["rules_edit", "objectives_edit"])
@pytest.mark.parametrize("rules", [{}, RULES])
def test_saving_an_untouched_form_changes_nothing(cast, route, rules):
    set_to(cast, rules)

    assert Page(cast, "administration", route).post().response.status_code == 302
    assert stored(cast) == rules


def test_groups_are_added_previewed_and_refused_without_losing_what_was_typed(cast):
    cast.offer()
    page = Page(cast, "administration", "rules_edit").post(pattern="groups", ceiling="1,5", command="add")
    assert "Group 1: choose at least one section or line." in page.post().text
    page.post(**{"row0-lines": ["CADERA"], "row0-excess1_from": "5"})
    assert "A band needs both its start and its rate." in page.text

    page.post(**{"row0-excess1_rate": "50"}, command="preview")
    assert "50% is paid beyond 5%" in page.text
    assert "Medical +5%, surgical −5%" in page.text
    assert stored(cast) == {}

    page.post()
    assert (stored(cast)["ceiling"], stored(cast)["groups"][0]["lines"]) == ("1.015", ["CADERA"])


def test_objectives_start_from_the_list_with_no_values_and_a_renamed_one_is_another(cast):
    set_to(cast)
    page = Page(cast, "administration", "objectives_edit").post(command="remove-0").post(command="add-coding")
    assert "This field is required." in page.post().text

    page.post(**{"row0-name": "Something else", "row2-threshold": "95", "row2-target": "99.5"})

    renamed, kept, added = stored(cast)["quality"]["objectives"]
    assert renamed["code"] not in ("wait", "day_surgery")
    assert (kept["code"], added["code"], added["better"], added["target"]) == (
        "mean_stay",
        "coding",
        "higher",
        "99.5",
    )


def test_last_years_rules_fill_the_form_in(cast):
    earlier = cast.open(cast.hospital, 2026)
    set_to(cast, negotiation=earlier)
    cast.signed(cast.offer(negotiation=earlier))

    for route in ("rules_edit", "objectives_edit"):
        Page(cast, "administration", route).post(command="last-year").post()

    assert stored(cast) == RULES


def test_a_colleagues_change_is_not_undone_unawares(cast):
    page = Page(cast, "administration", "rules_edit")
    set_to(cast, {"ceiling": "1.1"})

    assert "changed while you were editing" in page.post(ceiling="2").text
    page.post()
    assert stored(cast)["ceiling"] == "1.02"


def test_a_suggested_clause_is_shown_as_a_difference_and_taken(cast):
    page = Page(cast, "direction", "clause_suggest", 2)
    text = page.response.context["form"]["text"].value().replace("mensuales", "semanales")
    assert "This field is required." in page.post(text=text).text
    address = page.post(reason="Tesorería").response.url

    administration = client_of(cast, "administration")
    shown = administration.get(address).text
    administration.post(address, {"take": ""})

    assert "mensuales, </del>" in shown
    assert "semanales, </ins>" in shown
    assert Suggestion.objects.get().state == "taken"
    assert page.client.get(reverse("clause_suggest", args=[cast.negotiation.pk, 99])).status_code == 404


def test_both_sides_see_what_the_rules_are_worth_before_they_sign(cast):
    agreement = cast.agreement()
    tenth_less = f"{agreement.offer.proposal.total * 9 / 10:,.0f}"
    places = [
        ("rules", cast.negotiation.pk),
        ("proposal_rules", agreement.offer.proposal_id),
        ("sign", agreement.pk),
    ]

    for who in ("administration", "direction"):
        for route, pk in places:
            assert tenth_less in client_of(cast, who).get(reverse(route, args=[pk])).text, route


def test_rules_are_copied_to_the_hospitals_that_are_ticked(cast):
    set_to(cast)
    client, address = client_of(cast, "administration"), reverse("rules_copy", args=[cast.negotiation.pk])
    assert "Hospital Universitario · 2027" in client.get(address).text

    client.post(address, {"targets": [cast.other_negotiation.pk], "with_objectives": "on"})

    copied = access.get_negotiation(cast.administration, cast.other_negotiation.pk).round.settlement_rules
    assert copied["quality"] == RULES["quality"]
    cast.agreement(cast.offer(negotiation=cast.other_negotiation))
    assert "No other hospital is negotiating" in client.get(address).text


def test_a_rate_typed_as_a_fraction_is_asked_about(cast):
    page = Page(cast, "administration", "rules_edit").post(pattern="pool", excess="0.35", shortfall="80")

    assert "A rate of 0.35% is very low. For 35%, type 35." in page.text
    assert stored(cast) == {}
    page.post(assurance=page.response.context["form"].assurance)
    assert stored(cast)["groups"][0]["excess"] == bands(("0", "0.0035"))


def test_two_objectives_of_one_name_are_asked_about(cast):
    set_to(cast)

    page = Page(cast, "administration", "objectives_edit").post(**{"row1-name": "WAIT FOR SURGERY"})

    assert "Two objectives are named “Wait for surgery”." in page.text
    assert stored(cast)["quality"] == RULES["quality"]
