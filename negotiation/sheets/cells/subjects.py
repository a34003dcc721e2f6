"""What a label seems to name. These tell what a column holds when its heading does not."""

import re
from collections.abc import Iterable

from negotiation.sheets.cells import labels
from negotiation.sheets.cells.text import folded, shown
from negotiation.sheets.files.column import Cell

_SERVICE = re.compile(
    r"(?:acv|car|cca|cgd|cir|cot|der|dig|end|ger|gin|hem|mir|miv|nef|neo|neu|nml|nrc|nrl|obg|obs|oft|onc|orl"
    r"|ped|psq|reu|tra|uci|urg|uro)$"
    r"|(?:servicio|servei|servizo|service)\b"
    r"|.*\b(?:\w{2,}(?:lo[gx]ia|logy|iatr(?:ia|ics?|y))|\w*[ck]irur?[gx]ia|\w*surgery|medicin[ae]|medikuntza"
    r"|trauma|cardio|digesti[uv]o?|obstetr\w+|orth?op\w+|otorrino|rehabilita\w+|intensiv\w+|ur[gx]enci[ae]s"
    r"|intern[ao]|pall?iativ\w+|infecci?os\w+|anestesia|maternidad|maternity|vascular)\b"
)
_HOSPITAL = re.compile(
    r"(?:\d+ )?(?:hospital|hosp|h|hu|hgu|hc|chu\w*|comple[jx]o?|clinica|centr[eo]|osi|sanatorio) \w"
    r"|.+ (?:hospital|ospitalea|medical cent(?:er|re)|infirmary)$"
)
_SEX_OR_AGE = re.compile(
    r"[hmfv]|hombres?|mujer(?:es)?|var[oó]n(?:es)?|homes?|don(?:a|es)|muller(?:es)?|(?:fe)?males?|(?:wo)?men"
    r"|(?:mascul|femen)\w+|(?:de )?\d\d? ?(?:-|–|a|to) ?\d\d?\d?(?: a[ñn]os| anys| years)?"
    r"|(?:[<>≥≤]=?|m[aá]s de|menos de|m(?:ay|en)ores de) ?\d\d?(?: a[ñn]os)?"
    r"|\d\d ?(?:\+|[yo] m[aá]s)(?: a[ñn]os)?"
)
_YES_OR_NO = {"0", "1", "s", "si", "y", "yes", "n", "no", "true", "false", "verdadero", "falso"}


def is_service(cell: Cell) -> bool:
    return bool(_SERVICE.match(folded(cell))) and not is_hospital(cell)


def is_hospital(cell: Cell) -> bool:
    text = folded(cell)
    return bool(_HOSPITAL.match(text)) and not labels.is_day_care(cell) and "domicili" not in text


def are_sexes_or_ages(cells: Iterable[Cell]) -> bool:
    """Closed ranges alone, such as "1-6" and "1-12", may be months or years."""
    texts = [shown(cell).lower() for cell in cells]
    only_ranges = all(re.fullmatch(r"(0?[1-9]|[1-9]\d) ?[-–] ?\d\d?", text) for text in texts)
    return all(map(_SEX_OR_AGE.fullmatch, texts)) and not only_ranges


def is_yes_or_no(cell: Cell) -> bool:
    return folded(cell) in _YES_OR_NO


def is_short_code(cell: Cell) -> bool:
    """Too short to be a name or a record number."""
    return bool(re.fullmatch(r"[a-z]{1,3} ?\d{0,2}|\d{1,3}", folded(cell)))
