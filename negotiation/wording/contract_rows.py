"""The names in the table of activity and funding, wherever it is shown."""

from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext_lazy

_UNITS = {
    "discharges": pgettext_lazy("unit", "discharges"),
    "weight": pgettext_lazy("contract unit", "weights"),
    "cases": pgettext_lazy("unit", "cases"),
    "lump_sum": pgettext_lazy("contract unit", "lump sum"),
}
_SECTIONS = {
    "singular": (gettext_lazy("Singled-out procedures"), gettext_lazy("Total singled-out procedures")),
    "weight": (gettext_lazy("General inpatient care"), gettext_lazy("Total general inpatient care")),
    "outpatient": (gettext_lazy("Outpatient visits"), gettext_lazy("Total outpatient visits")),
    "emergency": (gettext_lazy("Emergencies"), gettext_lazy("Total emergencies")),
    "minor_surgery": (gettext_lazy("Minor surgery"), gettext_lazy("Total minor surgery")),
    "programme": (gettext_lazy("Programmes"), gettext_lazy("Total programmes")),
    "fixed": (gettext_lazy("Fixed amounts"), gettext_lazy("Total fixed amounts")),
}


def unit_name(unit: str) -> str:
    return str(_UNITS[unit])


def item_name(row: dict[str, Any]) -> str:
    if row["section"] == "weight":
        return _("Medical DRG weight") if row["kind"] == "medical" else _("Surgical DRG weight")
    if not row["drgs"]:
        return row["name"] or _("Fixed amount")
    *others, last = row["drgs"]
    names = {"name": row["name"], "others": ", ".join(others), "last": last}
    return (_("%(name)s (DRG %(others)s and %(last)s)") if others else _("%(name)s (DRG %(last)s)")) % names


def section_names(section: str) -> tuple[str, str]:
    """Its heading, and the name of its subtotal."""
    heading, total = _SECTIONS[section]
    return str(heading), str(total)
