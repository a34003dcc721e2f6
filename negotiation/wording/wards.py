"""A ward's occupancy, and the risk of finding it full."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from negotiation import formatting


def open_bed_days(scenario: Mapping[str, Any]) -> dict[str, Decimal]:
    """What each ward's occupancy and its limit are shares of, by code."""
    return {
        ward["code"]: Decimal(str(ward["beds"])) * Decimal(str(ward["days"])) for ward in scenario["wards"]
    }


def describe_risk(risk: formatting.Figure | None) -> str:
    """Empty where there is no figure, as in the first release's results."""
    if risk is None:
        return ""
    if not (count := round(float(risk) * 100)):
        return _("fewer than 1 admission in 100 will find it full")
    return ngettext(
        "about %(count)s admission in 100 will find it full",
        "about %(count)s admissions in 100 will find it full",
        count,
    ) % {"count": count}


def risk_assumption() -> str:
    return _(
        "The risk of a full ward assumes that admissions come at random all year, and that none waits or "
        "borrows a bed elsewhere (Erlang's loss formula). Scheduling lowers it; winter peaks raise it."
    )
