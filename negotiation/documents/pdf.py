"""The document as a tagged PDF/A-2u. Run as a program, it renders the HTML on its standard input."""

import base64
import gc
import json
import os
import subprocess
import sys
import threading
from importlib.resources import files
from typing import TYPE_CHECKING, Any, NamedTuple

from weasyprint.text.fonts import FontConfiguration
from weasyprint.urls import URLFetcher, URLFetcherResponse

from negotiation.documents import fonts
from negotiation.documents.shortcuts import LeanHTML, write_objects_once
from negotiation.documents.signing import logo

if TYPE_CHECKING:
    from negotiation.documents.signing.document import Document

STYLE_SHEETS = ("document.css", "print.css")
POINTS_PER_PIXEL = 0.75
# With fewer, starting a process would take about as long as the layout.
MANY_ROWS = 300
# Pango and Fontconfig, which WeasyPrint drives, are not safe to set up from two threads at once.
_one_at_a_time = threading.Lock()


class Rendered(NamedTuple):
    pdf: bytes
    printed_areas: list[list[list[float]]]


class PackagedAssets(URLFetcher):
    """Answers a fixed list of names, and the logo. It never opens the address that it is given."""

    def fetch(self, url: str, headers: Any = None) -> URLFetcherResponse:
        scheme, _, name = url.partition(":")
        if scheme == "asset" and name in fonts.FILES:
            return URLFetcherResponse(url, fonts.font_bytes(name), {"Content-Type": "font/ttf"})
        if scheme == "asset" and name in STYLE_SHEETS:
            sheet = files("negotiation") / "static" / "signing" / name
            return URLFetcherResponse(url, sheet.read_text(encoding="utf-8"), {"Content-Type": "text/css"})
        if url.startswith(logo.PREFIX):
            picture = base64.b64decode(url.removeprefix(logo.PREFIX))
            return URLFetcherResponse(url, picture, {"Content-Type": "image/png"})
        raise ValueError("A contract may use only the packaged fonts and style sheets.")


def render(document: "Document") -> Rendered:
    return render_html(document.whole())


def render_html(html: str) -> Rendered:
    return _render_apart(html) if html.count("<tr") >= MANY_ROWS else _render_here(html)


def _render_apart(html: str) -> Rendered:
    """In a process that ends, since Python keeps the memory that a long layout took."""
    child = subprocess.run(
        [sys.executable, "-P", "-m", __name__],
        input=json.dumps(html).encode(),
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
        # Its complaints would quote the document in the log.
        capture_output=True,
        check=True,
        # Ctrl+C lets the work in hand finish, so it must not reach this process.
        process_group=0,
    )
    areas, _, pdf = child.stdout.partition(b"\n")
    return Rendered(pdf, json.loads(areas))


def _render_here(html: str) -> Rendered:
    options = {
        "pdf_variant": "pdf/a-2u",
        "pdf_tags": True,
        "output_intent": "srgb",
        "presentational_hints": True,
    }
    with _one_at_a_time:
        source = LeanHTML(string=html, url_fetcher=PackagedAssets())
        laid_out = source.render(font_config=FontConfiguration(), **options)
        # Writing uses the pages up.
        areas = [_printed_areas(page) for page in laid_out.pages]
        return Rendered(laid_out.write_pdf(finisher=_finish, **options), areas)


def _finish(document: Any, pdf: Any) -> None:
    _suit_signing_programs(pdf)
    write_objects_once(pdf)


def _suit_signing_programs(pdf: Any) -> None:
    """Leave nothing that they would rewrite in passing: a changed file is refused when it comes back."""
    # iText copies the metadata without inflating it, which ruins it.
    pdf.objects[int(pdf.catalog["Metadata"].split()[0])].compress = False
    # PDFBox moves each output intent into an object of its own.
    intents = pdf.catalog["OutputIntents"]
    for intent in intents:
        pdf.add_object(intent)
    intents[:] = [intent.reference for intent in intents]


def _printed_areas(page: Any) -> list[list[float]]:
    """The text's column down to where it ends, and the footer, in the PDF's own coordinates."""
    box = page._page_box  # WeasyPrint has no public way to ask where a page's text ends.
    root = box.children[0]
    left, right = box.margin_left, page.width - box.margin_right
    end = root.position_y + root.margin_height()
    if "signature-space" in page.anchors:
        end = page.anchors["signature-space"][1]
    areas = [(left, end, right, 0), (left, page.height, right, page.height - box.margin_bottom)]
    return [
        [round(value * POINTS_PER_PIXEL, 1) for value in (x1, page.height - bottom, x2, page.height - top)]
        for x1, bottom, x2, top in areas
    ]


if __name__ == "__main__":
    # Long layouts may be on every core, and pages must go first.
    os.nice(10)
    # Nearly all that a layout makes is needed to the end, so collecting would only walk over it.
    gc.disable()
    rendered = _render_here(json.load(sys.stdin))
    sys.stdout.buffer.write(json.dumps(rendered.printed_areas).encode() + b"\n" + rendered.pdf)
    sys.stdout.flush()
    # An orderly exit would spend most of a second freeing it.
    os._exit(0)
