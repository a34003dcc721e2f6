"""Spares WeasyPrint the work that it repeats for every cell of a long table. The pages look the same.

Importing this replaces the inner functions listed at its end, of WeasyPrint, pydyf and tinyhtml5.
tests/documents/test_shortcuts.py compares the result with that of WeasyPrint alone.
"""

import functools
import math
import re
import zlib
from collections.abc import Callable, Iterator
from types import SimpleNamespace
from typing import Any

import pydyf
import tinyhtml5.inputstream
import weasyprint
import weasyprint.draw
import weasyprint.html
import weasyprint.layout.block
import weasyprint.layout.inline
import weasyprint.layout.table
import weasyprint.pdf
from weasyprint.draw.border import draw_border
from weasyprint.draw.color import get_color
from weasyprint.formatting_structure.boxes import LineBox, TableCellBox, TextBox
from weasyprint.layout.percent import resolve_percentages
from weasyprint.layout.table import table_layout
from weasyprint.pdf.tags import add_tags
from weasyprint.text.ffi import ffi, gobject, pango
from weasyprint.text.line_break import Layout, split_first_line, strut

_set_up_afresh = Layout.setup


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


def _once_per_style(function: Callable[..., Any]) -> Callable[..., Any]:
    """A column's cells share one style. The answers are kept on it, and go with it."""

    def remembering(style: Any, *others: Any) -> Any:
        try:
            return style.answers[function, others]
        except (AttributeError, KeyError):
            answer = vars(style).setdefault("answers", {})[function, others] = function(style, *others)
            return answer

    return remembering


@_once_per_style
def _blank_text(style: Any) -> Any:
    blank = Layout.__new__(Layout)
    _set_up_afresh(blank, style)
    return blank


def _set_up_text(text: Any, style: Any) -> None:
    """Copying Pango's layout is much quicker than describing its font and language again."""
    blank = _blank_text(style)
    for name, value in vars(blank).items():
        setattr(text, name, value)
    text.layout = ffi.gc(pango.pango_layout_copy(blank.layout), gobject.g_object_unref)


@_once_per_style
def _first_line(style: Any, text: str, width: float, spacing: float, is_line_start: bool) -> Any:
    """Names and figures repeat down a column. The context is needed only to hyphenate, which we never do."""
    return split_first_line(text, style, None, width, spacing, is_line_start)


def _split_first_line(
    text: str, style: Any, context: Any, width: float, spacing: float, is_line_start: bool = True
) -> Any:
    return _first_line(style, text, width, spacing, is_line_start)


@_once_per_style
def _cell_sizes(style: Any, *table_size: Any) -> dict[str, Any]:
    cell = SimpleNamespace(style=style)
    resolve_percentages(cell, table_size)
    return vars(cell)


def _resolve_percentages(box: Any, containing_block: Any) -> None:
    if isinstance(box, LineBox | TextBox):
        # No style gives them a size, a margin or a border, so their classes hold the rest.
        box.width = box.height = "auto"
    elif isinstance(box, TableCellBox) and box.style["border_collapse"] == "separate":
        vars(box).update(_cell_sizes(box.style, containing_block.width, containing_block.height))
    else:
        resolve_percentages(box, containing_block)


class _Patterns(dict[tuple[Any, bool], re.Pattern[str]]):
    """The HTML parser files each pattern under a wrong key, and so makes it again for every attribute."""

    def __missing__(self, key: tuple[Any, bool]) -> re.Pattern[str]:
        characters, is_wanted = key
        self[key] = re.compile(f"[{'' if is_wanted else '^'}{re.escape(''.join(characters))}]+")
        return self[key]


class _PageReferences:
    """Each tag asks for its own page's, and pydyf would list them all."""

    def __init__(self, pdf: pydyf.PDF) -> None:
        self._kids = pdf.pages["Kids"]

    def __getitem__(self, page: int) -> bytes:
        return b"%d 0 R" % self._kids[3 * page]


def _draw_border(stream: Any, box: Any) -> None:
    """The rule under a cell is one rectangle, where WeasyPrint clips a whole frame to one side."""
    if isinstance(box, LineBox):
        return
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
ffi.cdef("PangoLayout * pango_layout_copy (PangoLayout *src);")
Layout.setup = _set_up_text
tinyhtml5.inputstream.characters_until_regex = _Patterns()
weasyprint.layout.inline.resolve_percentages = _resolve_percentages
weasyprint.layout.inline.split_first_line = _split_first_line
weasyprint.layout.inline.strut = _once_per_style(strut)
weasyprint.layout.table.resolve_percentages = _resolve_percentages
# pydyf asks for the highest level, which takes several times as long to save a few bytes in a hundred.
pydyf.zlib = SimpleNamespace(compress=zlib.compress, compressobj=lambda level: zlib.compressobj())
pydyf.PDF.page_references = property(_PageReferences)
weasyprint.draw.draw_border = _draw_border
weasyprint.layout.block.table_layout = _table_layout
weasyprint.pdf.add_tags = _add_tags
