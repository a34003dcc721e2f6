"""The guide, in the reader's language, and the other docs that it leads to."""

import re
from functools import cache
from itertools import pairwise
from typing import NamedTuple
from urllib.parse import urlsplit

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.safestring import SafeString, mark_safe
from django.views.decorators.http import require_safe
from markdown_it import MarkdownIt
from markdown_it.token import Token

from negotiation import formatting
from negotiation.errors import NotFound
from negotiation.web.requests import page_name

GUIDES = {"en": "guide", "es": "guia"}
# A page belongs to the section with the longest start of its `page_name`.
SECTIONS = {
    "": 1,
    "negotiating.opening.open_negotiation": 2,
    "region": 2,
    "hospitals": 3,
    "hospitals.views.add_hospital": 1,
    "signing.particulars": 1,
    "negotiating.data_changes": 4,
    "negotiating.drafts": 4,
    "negotiating.from_activity": 4,
    "negotiating.results": 4,
    "negotiating.workbench": 4,
    "messages.threads": 5,
    "negotiating.compare": 5,
    "negotiating.drafts.share": 5,
    "negotiating.offers.offer": 5,
    "negotiating.offers.unendorse": 5,
    "negotiating.proposals": 5,
    "negotiating": 6,
    "signing": 7,
    "follow_up": 8,
    "messages.threads.on_return": 8,
    "region.year": 8,
    "negotiating.amendments": 9,
    "follow_up.quality": 10,
    "follow_up.settlement": 10,
}


class Page(NamedTuple):
    body: SafeString
    # Each section's anchor and title.
    contents: list[tuple[str, str]]


def section_url(request: HttpRequest) -> str:
    name = page_name(request)
    return f"{reverse('guide')}#section-{SECTIONS[max(filter(name.startswith, SECTIONS), key=len)]}"


@login_not_required
@require_safe
def guide(request: HttpRequest) -> HttpResponse:
    name = request.GET.get("page") or GUIDES[formatting.language()]
    if name not in shipped():
        raise NotFound()
    context = {"doc": rendered(name), "doc_language": "es" if name == GUIDES["es"] else "en"}
    return render(request, "guidance/guide.html", context)


@cache
def shipped() -> frozenset[str]:
    return frozenset(path.stem for path in settings.DOCS_DIR.glob("*.md"))


@cache
def rendered(name: str) -> Page:
    # The default preset has tables, and escapes raw HTML.
    markdown = MarkdownIt("js-default").disable("image")
    tokens = markdown.parse((settings.DOCS_DIR / f"{name}.md").read_text(encoding="utf-8"))
    headings = []
    for token, following in pairwise(tokens):
        # A column's alignment is an inline style, which the pages' policy forbids.
        token.attrs.pop("style", None)
        _relink(token.children or [])
        if token.type == "heading_open":
            title = "".join(child.content for child in following.children or [])
            token.attrs["id"] = anchor = _anchor(name, title)
            headings.append((token.tag, anchor, title))
    html = markdown.renderer.render(tokens, markdown.options, {})
    html = html.replace("<table>", '<div class="table-scroll" tabindex="0"><table>')
    contents = [(anchor, title) for tag, anchor, title in headings if tag == "h2"]
    return Page(mark_safe(html.replace("</table>", "</table></div>")), contents)


def _anchor(name: str, title: str) -> str:
    """The guide's sections go by number, which is the same in both languages. Others go as on GitHub."""
    if name in GUIDES.values() and (number := re.match(r"(\d+)[.-]", title)):
        return f"section-{number[1]}"
    return re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-")


def _relink(inline: list[Token]) -> None:
    """A link to another doc leads to it here. One to any other file of the project becomes plain text."""
    is_dead = False
    for token in inline:
        if token.type == "link_open":
            target = urlsplit(str(token.attrs["href"]))
            name = target.path.removesuffix(".md")
            is_dead = bool(target.path) and not target.scheme and name not in shipped()
            if name in shipped():
                anchor = f"#{_anchor(name, target.fragment)}" if target.fragment else ""
                token.attrs["href"] = f"{reverse('guide')}?page={name}{anchor}"
        token.hidden = is_dead and token.type in ("link_open", "link_close")
