"""Spares WeasyPrint the work that it repeats for every cell of a long table. The pages look the same.

All of it leans on the insides of the pinned version, and tests/documents/test_shortcuts.py compares
the result with WeasyPrint's own.
"""

import functools
import math
import re
import zlib
from collections.abc import Iterator
from types import SimpleNamespace
from typing import Any

import pydyf
import weasyprint
import weasyprint.draw
import weasyprint.html
import weasyprint.layout.block
import weasyprint.layout.inline
import weasyprint.pdf
from weasyprint.draw.border import draw_border
from weasyprint.draw.color import get_color
from weasyprint.formatting_structure.boxes import LineBox, TableCellBox, TextBox
from weasyprint.layout.percent import resolve_percentages
from weasyprint.layout.table import table_layout
from weasyprint.pdf.tags import add_tags


class LeanHTML(weasyprint.HTML):
    def _ua_stylesheets(self, forms: bool = False) -> list[weasyprint.CSS]:
        return [_default_styles()]

    def _ph_stylesheets(self) -> list[weasyprint.CSS]:
        """These rules are for attributes such as `align`. A cell's `width` needs none."""
        return []


@functools.cache
def _default_styles() -> weasyprint.CSS:
    """As they come, they give every element six more styles: for a list's marker and for footnotes."""
    return weasyprint.CSS(string=re.sub(r"(?m)^::", "li::", weasyprint.html.UA))


class _Written(pydyf.Object):
    """Hides the two properties that pydyf works out each time."""

    data, compressible = b"", False

    def __init__(self, original: pydyf.Object) -> None:
        super().__init__()
        self.number, self.data, self.compressible = original.number, original.data, original.compressible


def write_objects_once(pdf: pydyf.PDF, start: int = 1) -> None:
    """pydyf writes and compresses them a second time for the file's id. None can be changed after this."""
    for number in range(start, len(pdf.objects)):
        pdf.objects[number] = _Written(pdf.objects[number])


def _add_tags(pdf: pydyf.PDF, document: Any, version: Any, streams: list[Any]) -> None:
    """Once a page is tagged, its boxes go, and its tags are kept only as bytes."""

    def page_by_page() -> Iterator[Any]:
        for page, stream in zip(document.pages, streams, strict=True):
            start = len(pdf.objects)
            yield stream
            write_objects_once(pdf, start)
            page._page_box.children = ()

    add_tags(pdf, document, version, page_by_page())


def _table_layout(context: Any, table: Any, bottom_space: float, resume_at: Any, *others: Any) -> Any:
    """Lets go of the rows that earlier pages have copies of. The first may set the columns' widths.

    To lay one out again would raise, and never print it empty. Only a page count in the text would ask to.
    """
    for group, rows in (resume_at or {}).items():
        for row in table.children[group].children[1 : min(rows or [0])]:
            row.children = None
    return table_layout(context, table, bottom_space, resume_at, *others)


def _resolve_percentages(box: Any, containing_block: Any) -> None:
    """No style gives a line or a run of text a size, a margin or a border, so their classes hold them."""
    if isinstance(box, LineBox | TextBox):
        box.width = box.height = "auto"
    else:
        resolve_percentages(box, containing_block)


class _PageReferences:
    """Each tag asks for its own page's, and pydyf would list them all."""

    def __init__(self, pdf: pydyf.PDF) -> None:
        self._kids = pdf.pages["Kids"]

    def __getitem__(self, page: int) -> bytes:
        return b"%d 0 R" % self._kids[3 * page]


def _draw_border(stream: Any, box: Any) -> None:
    """The rule under a cell is one rectangle, where WeasyPrint clips a whole frame to one side."""
    is_rule = (
        isinstance(box, TableCellBox)
        and box.style["border_bottom_style"] == "solid"
        and not (box.border_top_width or box.border_left_width or box.border_right_width)
    )
    if not (is_rule and box.border_bottom_width):
        draw_border(stream, box)
        return
    top = box.padding_box_y() + box.padding_height()
    with stream.artifact():
        stream.set_color(get_color(box.style, "border_bottom_color"))
        stream.rectangle(box.border_box_x(), top, box.border_width(), box.border_bottom_width)
        stream.fill()


for _kind in (LineBox, TextBox):
    _kind.min_width = _kind.min_height = 0
    _kind.max_width = _kind.max_height = math.inf
    for _side in ("top", "right", "bottom", "left"):
        for _name in (f"margin_{_side}", f"padding_{_side}", f"border_{_side}_width"):
            setattr(_kind, _name, 0)
weasyprint.layout.inline.resolve_percentages = _resolve_percentages
# pydyf asks for the highest level, which takes several times as long to save a few bytes in a hundred.
pydyf.zlib = SimpleNamespace(compress=zlib.compress, compressobj=lambda level: zlib.compressobj())
pydyf.PDF.page_references = property(_PageReferences)
weasyprint.draw.draw_border = _draw_border
weasyprint.layout.block.table_layout = _table_layout
weasyprint.pdf.add_tags = _add_tags
