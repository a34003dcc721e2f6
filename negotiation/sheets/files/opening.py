"""Tells a file's format from its content: names and extensions are often wrong."""

import io
from typing import IO

from django.utils.translation import gettext as _

from negotiation.sheets import limits
from negotiation.sheets.files import markup
from negotiation.sheets.files.books import XLS_MARK, ZIP_MARK, open_workbook
from negotiation.sheets.files.decoding import decoded, encoding_of
from negotiation.sheets.files.delimited import DelimitedSheet, not_a_table
from negotiation.sheets.files.sheet import Sheet


def open_sheets(file: IO[bytes]) -> list[Sheet]:
    size = file.seek(0, io.SEEK_END)
    limits.check_bytes(size)
    sheets = [sheet for sheet in _sheets(file, size) if any(cell != "" for row in sheet.head for cell in row)]
    if not sheets:
        raise limits.refusal("empty", _("The file is empty."))
    return sheets


def _sheets(file: IO[bytes], size: int) -> list[Sheet]:
    file.seek(0)
    mark = file.read(4)
    if mark in (ZIP_MARK, XLS_MARK):
        return [*open_workbook(file)]
    if mark == b"%PDF":
        raise not_a_table()
    encoding = encoding_of(file)
    with decoded(file, encoding) as text:
        start = text.read(4096).lstrip().lower()
    if not start.startswith(("<!doctype", "<html", "<?xml", "<table", "<meta", "<head", "<style", "<div")):
        return [DelimitedSheet(file, encoding)]
    limits.check_bytes(size, markup.MAX_BYTES)
    with decoded(file, encoding) as text:
        sheets = markup.open_markup(text)
    if not sheets:
        raise not_a_table()
    return sheets
