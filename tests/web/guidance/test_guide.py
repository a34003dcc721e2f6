import re
from html import unescape
from urllib.parse import parse_qs, urlsplit

import pytest
from django.conf import settings
from django.test import RequestFactory
from django.urls import get_resolver, resolve, reverse

from negotiation.web.guidance.guide import GUIDES, SECTIONS, rendered, section_url, shipped
from negotiation.wording.terms import TERMS

ID = "00000000-0000-0000-0000-000000000000"


@pytest.mark.parametrize(("language", "name"), GUIDES.items())
def test_anyone_reads_the_guide_in_their_language(client, db, language, name):
    page = client.get("/guide/", headers={"Accept-Language": language})
    assert f'<article class="card" lang="{language}">{rendered(name).body}' in page.text
    assert {f"section-{number}" for number in SECTIONS.values()} <= dict(rendered(name).contents).keys()


@pytest.mark.parametrize("name", ["../README", "workbench.png", "\x00"])
def test_only_the_docs_are_served(client, db, name):
    assert client.get("/guide/", {"page": name}).status_code == 404


def test_no_link_in_any_doc_is_dead():
    links = [
        (name, urlsplit(unescape(href)))
        for name in shipped()
        for href in re.findall(r'<a href="(?!https?:)([^"]*)"', rendered(name).body)
    ]
    assert len(links) > 20
    for name, link in links:
        assert link.path in ("", "/guide/"), (name, link)
        (target,) = parse_qs(link.query).get("page", [name])
        assert not link.fragment or f'id="{link.fragment}"' in rendered(target).body, (name, link)
    assert all(rendered(name).body.count("<a ") == rendered(name).body.count("</a>") for name in shipped())


@pytest.mark.parametrize(
    ("route", "arguments", "word"),
    [
        ("account", [], "Get in"),
        ("splits", [], "Divide"),
        ("import_start", [ID], "activity"),
        ("workbench", [ID], "Draft"),
        ("proposal_share", [ID], "inside the hospital"),
        ("rules", [ID], "Negotiate"),
        ("sign", [ID], "Sign"),
        ("returns", [ID], "Follow"),
        ("amendment_open", [ID], "Amend"),
        ("quality_results", [ID], "Settle"),
    ],
)
def test_a_page_links_to_its_section(route, arguments, word):
    request = RequestFactory().get(reverse(route, args=arguments))
    request.resolver_match = resolve(request.path)
    assert word in dict(rendered("guide").contents)[urlsplit(section_url(request)).fragment]


def test_each_rule_for_a_section_is_about_a_view_that_exists():
    views = [view for view in get_resolver().reverse_dict if callable(view)]
    names = [f"{view.__module__}.{view.__name__}".removeprefix("negotiation.web.") for view in views]
    assert [start for start in SECTIONS if not any(name.startswith(start) for name in names)] == []


def test_the_pages_explain_exactly_the_terms_of_the_table():
    templates = "".join(path.read_text(encoding="utf-8") for path in settings.TEMPLATES_DIR.rglob("*.html"))
    assert set(re.findall(r'{% term "(\w+)" %}', templates)) == set(TERMS)
