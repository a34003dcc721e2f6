"""The check of a document's particulars on the pages that lead to an agreement."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any
from urllib.parse import urlencode

from django.urls import reverse
from django.utils.translation import gettext as _

from negotiation import access
from negotiation.access import Permission, Seat
from negotiation.documents.signing.particulars import LABELS, parties_terms
from negotiation.errors import Problem
from negotiation.models import Negotiation, Proposal
from negotiation.web.forms import Form
from negotiation.web.requests import Request


@dataclass(frozen=True)
class Check:
    request: Request
    negotiation: Negotiation
    warnings: list[Problem]
    proposal: Proposal | None = None

    def passes(self, form: Form, *doubts: str) -> bool:
        """Only the Administration is stopped, by its own lack of a name. Anything else can be confirmed, so
        that neither party can hold up the other."""
        for warning in self.warnings:
            if warning.code == "unnamed" and self._seat.can(Permission.RUN_REGION):
                form.add_error(None, _("Give the Administration's name first."))
                return False
        # A change is only shown, here and at signing: by changing again, a party could undo each tick.
        return form.is_meant(*doubts, *(each.message for each in self.warnings if each.code != "changed"))

    def shown(self) -> dict[str, Any]:
        terms = parties_terms(self.negotiation)
        particulars = terms["particulars"]
        particulars["hospital_legal_name"] = particulars["hospital_legal_name"] or particulars["hospital"]
        return {
            "warnings": [(each.message, self._mending(each)) for each in self.warnings],
            "logo": terms["logo"],
            "rows": [(key, label, particulars[key], self._link(key)) for key, label in LABELS.items()],
        }

    def _mending(self, warning: Problem) -> tuple[str, str] | None:
        if warning.path == "title" and self.proposal:
            return reverse("proposal", args=[self.proposal.pk]), _("Make a new proposal from it")
        link = "" if warning.code == "changed" else self._link(warning.path)
        return (link, _("Mend it")) if link else None

    def _link(self, key: str) -> str:
        year, hospital = [self.negotiation.pk], [self.negotiation.hospital_id]
        permission, route, arguments = {
            "clauses": (Permission.SET_CONDITIONS, "clauses", year),
            "file_number": (Permission.SET_CONDITIONS, "file_number", year),
            "hospital": (Permission.RUN_REGION, "hospital_change", hospital),
            "hospital_legal_name": (Permission.KEEP_DATA, "hospital_particulars", hospital),
            "hospital_tax_number": (Permission.KEEP_DATA, "hospital_particulars", hospital),
            "hospital_address": (Permission.KEEP_DATA, "hospital_particulars", hospital),
        }.get(key, (Permission.RUN_REGION, "administration_name", []))
        address = f"{reverse(route, args=arguments)}?{urlencode({'next': self.request.path})}"
        return address if self._seat.can(permission) else ""

    @cached_property
    def _seat(self) -> Seat:
        return access.seat_at(self.request.user, self.negotiation.hospital_id)
