"""What a column can be used for. These names are the ones that `--column` takes."""

from django.utils.translation import gettext as _
from django.utils.translation import pgettext_lazy

from negotiation.sheets.cells.labels import MEDICAL, SURGICAL

NAMES = {
    "service": pgettext_lazy("column", "Service"),
    "service_name": pgettext_lazy("column", "Service's name"),
    "type": pgettext_lazy("column", "Type (medical or surgical)"),
    "drg": pgettext_lazy("column", "DRG"),
    "drg_name": pgettext_lazy("column", "DRG's title"),
    "severity": pgettext_lazy("column", "Severity"),
    "category": pgettext_lazy("column", "Diagnostic category"),
    "discharges": pgettext_lazy("column", "Discharges"),
    "weight": pgettext_lazy("column", "Weight"),
    "stay": pgettext_lazy("column", "Stay"),
    "admission_date": pgettext_lazy("column", "Admission date"),
    "discharge_date": pgettext_lazy("column", "Discharge date"),
    "year": pgettext_lazy("column", "Year"),
    "month": pgettext_lazy("column", "Month or period"),
    "hospital": pgettext_lazy("column", "Hospital"),
}
OF_ACTIVITY = tuple(NAMES)
OF_CATALOGUES = ("drg", "drg_name", "severity", "type", "category", "weight", "stay", "year")
# A wide table has these once for each type or severity: "surgical.discharges", "2.weight".
FIGURES = ("discharges", "weight", "stay")
KINDS = (MEDICAL, SURGICAL)
SEVERITIES = ("1", "2", "3", "4")


def key_of(role: str, part: str = "") -> str:
    return f"{part}.{role}" if part else role


def role_of(key: str) -> str:
    return key.rpartition(".")[2]


def part_of(key: str) -> str:
    return key.rpartition(".")[0]


def keys(roles: tuple[str, ...]) -> list[str]:
    parts = KINDS + SEVERITIES if "discharges" in roles else SEVERITIES
    return [*roles, *(key_of(role, part) for part in parts for role in FIGURES if role in roles)]


def name_of(key: str) -> str:
    names = {"role": NAMES[role_of(key)], "level": part_of(key)}
    if part_of(key) in SEVERITIES:
        return _("%(role)s, severity %(level)s") % names
    if part_of(key) == MEDICAL:
        return _("%(role)s, medical DRGs") % names
    if part_of(key) == SURGICAL:
        return _("%(role)s, surgical DRGs") % names
    return str(names["role"])
