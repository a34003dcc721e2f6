import functools
import re

import pytest

from negotiation.documents import pdf

MADE_AT = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ")
render_once = functools.cache(pdf.render_html)


@pytest.fixture(autouse=True)
def each_document_is_laid_out_once(monkeypatch):
    """Every reader's HTML is made afresh. Only turning the very same HTML into a PDF is not repeated."""
    monkeypatch.setattr(
        pdf, "render_html", lambda html: render_once(MADE_AT.sub("2027-01-01T00:00:00Z", html))
    )
