"""How much a file may hold. docs/spreadsheets.md states the same figures."""

from django.utils.translation import gettext as _

from negotiation.errors import Invalid
from negotiation.formatting import number

MEGABYTE = 1024 * 1024

MAX_BYTES = 256 * MEGABYTE
MAX_UNPACKED_BYTES = 768 * MEGABYTE
MAX_ROWS = 2_000_000
MAX_COLUMNS = 500
# A workbook is loaded as full rectangles, so its empty cells take memory too.
MAX_WORKBOOK_CELLS = 25_000_000
# It may span more as its content grows.
MAX_CELLS_OF_A_SMALL_WORKBOOK = 4_000_000
MAX_SHEETS = 100
MAX_LINE_BYTES = MEGABYTE
MAX_SERVICES = 300
MAX_OPTIONS = 20_000
# Of a table with blocks of columns or indicators down the side, once it has the plain shape.
MAX_CROSSTAB_CELLS = 5_000_000
MAX_CATALOGUE_ENTRIES = 20_000


def refusal(code: str, message: str) -> Invalid:
    return Invalid.at("file", code, message)


def check_bytes(size: int, limit: int = MAX_BYTES) -> None:
    if size > limit:
        message = _("The file is larger than the limit of %(limit)s MB.")
        raise refusal("too_large", message % {"limit": number(limit // MEGABYTE)})


def check_unpacked_bytes(size: int, limit: int = MAX_UNPACKED_BYTES) -> None:
    if size > limit:
        message = _("Unpacked, the workbook is larger than the limit of %(limit)s MB.")
        raise refusal("too_large_unpacked", message % {"limit": number(limit // MEGABYTE)})


def check_rows(count: int) -> None:
    if count > MAX_ROWS:
        message = _("The file has more rows than the limit of %(limit)s.")
        raise refusal("too_many_rows", message % {"limit": number(MAX_ROWS)})


def check_columns(count: int) -> None:
    if count > MAX_COLUMNS:
        message = _("The file has more columns than the limit of %(limit)s.")
        raise refusal("too_many_columns", message % {"limit": number(MAX_COLUMNS)})


def check_cells(count: int, limit: int) -> None:
    if count > limit:
        raise too_many_cells(limit)


def too_many_cells(limit: int) -> Invalid:
    message = _(
        "The workbook spans more cells than the limit of %(limit)s. "
        "Delete the rows and columns that are not needed."
    )
    return refusal("too_many_cells", message % {"limit": number(limit)})


def check_sheets(count: int) -> None:
    if count > MAX_SHEETS:
        message = _("The workbook has more sheets than the limit of %(limit)s.")
        raise refusal("too_many_sheets", message % {"limit": number(MAX_SHEETS)})
