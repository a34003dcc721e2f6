"""What identifies a document and its parties. Each party sets its own, so signers are shown any change."""

import hashlib

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from negotiation.documents.signing.terms import Terms
from negotiation.errors import Problem
from negotiation.models import Administration, Agreement, Negotiation
from negotiation.models.region import is_placeholder

Particulars = dict[str, str]

LABELS = {
    "administration": _("Name of the Administration"),
    "administration_tax_number": _("The Administration's tax number"),
    "administration_address": _("The Administration's address"),
    "logo": _("The Administration's logo"),
    "hospital": _("Name of the hospital"),
    "hospital_legal_name": _("The hospital's legal name"),
    "hospital_tax_number": _("The hospital's tax number"),
    "hospital_address": _("The hospital's address"),
    "file_number": _("File number"),
}


def parties_terms(negotiation: Negotiation) -> Terms:
    """The part of the terms that every kind of document shares."""
    administration, hospital = Administration.current(), negotiation.hospital
    logo = administration.logo
    return {
        "administration": administration.current_name(),
        "hospital": {"code": hospital.code, "name": hospital.name},
        "year": negotiation.year,
        "logo": logo,
        "particulars": {
            # The stand-in is left out, since it varies with the language.
            "administration": administration.name if administration.is_named else "",
            "administration_tax_number": administration.tax_number,
            "administration_address": administration.address,
            "logo": logo and hashlib.sha256(logo.encode()).hexdigest(),
            "hospital": hospital.name,
            "hospital_legal_name": hospital.legal_name,
            "hospital_tax_number": hospital.tax_number,
            "hospital_address": hospital.address,
            "file_number": negotiation.file_number,
        },
    }


def particulars_of(negotiation: Negotiation) -> Particulars:
    return parties_terms(negotiation)["particulars"]


def changes(before: Particulars, after: Particulars) -> list[Problem]:
    """Offers and terms from before particulars were kept have none to compare."""
    return [
        Problem(key, "changed", _describe(key, before[key], after[key]))
        for key in LABELS
        if key in before and key in after and before[key] != after[key]
    ]


def naming_warnings(name: str) -> list[Problem]:
    message = gettext("The Administration has not given its name, so the document bears a stand-in for it.")
    return [Problem("administration", "unnamed", message)] if is_placeholder(name) else []


def signing_warnings(agreement: Agreement) -> list[Problem]:
    """A stand-in for a name, and what changed since the offer or, with none, since the contract in force."""
    terms = agreement.terms
    return naming_warnings(terms["administration"]) + changes(
        _known_before(agreement), terms.get("particulars", {})
    )


def _known_before(agreement: Agreement) -> Particulars:
    if agreement.offer:
        return agreement.offer.particulars
    in_force = Agreement.objects.filter(
        negotiation=agreement.negotiation_id, amendment=agreement.amendment, voided_at=None
    ).exclude(offer=None)
    return in_force.values_list("terms__particulars", flat=True).first() or {}


def _describe(key: str, before: str, after: str) -> str:
    if key == "logo":
        return gettext("The Administration's logo has changed.")
    facts = {"what": LABELS[key], "before": before, "after": after or "—"}
    if not before:
        return gettext("%(what)s has been added: “%(after)s”.") % facts
    return gettext("%(what)s has changed from “%(before)s” to “%(after)s”.") % facts
