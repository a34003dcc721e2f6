"""The names in the table of activity and funding, wherever it is shown."""

from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext


def unit_name(unit: str) -> str:
    return {
        "discharges": pgettext("unit", "discharges"),
        "weight": pgettext("contract unit", "weights"),
        "cases": pgettext("unit", "cases"),
        "lump_sum": pgettext("contract unit", "lump sum"),
    }[unit]


def item_name(row: dict[str, Any]) -> str:
    if row["section"] == "weight":
        return _("Medical DRG weight") if row["kind"] == "medical" else _("Surgical DRG weight")
    if not row["drgs"]:
        return row["name"] or _("Fixed amount")
    *others, last = row["drgs"]
    names = {"name": row["name"], "others": ", ".join(others), "last": last}
    return (_("%(name)s (DRG %(others)s and %(last)s)") if others else _("%(name)s (DRG %(last)s)")) % names


def section_names() -> dict[str, tuple[str, str]]:
    """The heading of each section, and the name of its subtotal."""
    return {
        "singular": (_("Singled-out procedures"), _("Total singled-out procedures")),
        "weight": (_("General inpatient care"), _("Total general inpatient care")),
        "outpatient": (_("Outpatient visits"), _("Total outpatient visits")),
        "emergency": (_("Emergencies"), _("Total emergencies")),
        "minor_surgery": (_("Minor surgery"), _("Total minor surgery")),
        "programme": (_("Programmes"), _("Total programmes")),
        "fixed": (_("Fixed amounts"), _("Total fixed amounts")),
    }
