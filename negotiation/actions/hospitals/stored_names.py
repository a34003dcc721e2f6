"""Finds patients' names that an import may have saved as a DRG's title or as a service, and clears them."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count
from typing import Any

from django.db import transaction
from django.db.models import F, Max
from django.utils.translation import gettext as _

from negotiation.models import Hospital, Proposal
from negotiation.models.hospitals.imports import CatalogueEntry, RememberedLayout
from negotiation.sheets.cells import labels, subjects
from negotiation.sheets.cells.text import folded
from negotiation.sheets.hospitals.services import service_named

# No patient is discharged more often in a year, and no real service less.
_MOST_DISCHARGES = 5
_CLINICAL = re.compile(
    r"\d|\b(con|sin|w|with|without|m?cc|otr[oa]s?|other|except\w*|proc\w*|trastornos?|disorders?|enfermedad\w*"
    r"|diseases?|insuficiencia|infec\w+|neumonia|parto|protesis|fracturas?|neoplasias?)\b"
    r"|\w{3}(itis|osis|tomia|tomy|plastia|patias?)\b"
)


@dataclass
class Findings:
    """Of one hospital."""

    hospital: Hospital
    # Each suspect name or code, and what clearing puts in its place.
    texts: dict[str, str] = field(default_factory=dict)
    # Kind of editable row -> how many hold one.
    editable: Counter[str] = field(default_factory=Counter)
    # Shared proposals, and so the offers and contracts made from them.
    frozen: list[Proposal] = field(default_factory=list)


def find_names(*, clear: bool) -> Iterator[Findings]:
    """For the operator, who has no seat."""
    titles = set(map(folded, CatalogueEntry.objects.values_list("name", flat=True).distinct()))
    for hospital in Hospital.objects.all():
        with transaction.atomic():
            Hospital.objects.select_for_update(no_key=True).get(pk=hospital.pk)
            findings = Findings(hospital, _suspects(hospital, titles))
            if findings.texts:
                _go_through(findings, clear=clear)
        if findings.texts:
            yield findings


def _proposals(hospital: Hospital) -> Any:
    return Proposal.objects.filter(negotiation__hospital=hospital).select_related("negotiation")


def _suspects(hospital: Hospital, titles: set[str]) -> dict[str, str]:
    """A proposal may still hold what a later import replaced in the hospital's data."""
    names = set(hospital.past_activity.filter(imported=True).values_list("name", flat=True))
    sizes = hospital.services.annotate(most=Max("past_activity__cases"))
    services = {(code, name): most or 0 for code, name, most in sizes.values_list("code", "name", "most")}
    for scenario in _proposals(hospital).values_list("scenario", flat=True).iterator(20):
        names |= {line.get("name", "") for line in scenario["lines"]}
        cases: Counter[str] = Counter()
        for line in scenario["lines"]:
            cases[line["service"]] += line.get("target") or 0
        services = {(s["code"], s.get("name", "")): cases[s["code"]] for s in scenario["services"]} | services
    return _of_titles(names, titles) | _of_services(services)


def _may_be_a_name(text: str) -> bool:
    return (
        bool(text)
        and len(text.split()) < 8
        and not (_CLINICAL.search(folded(text)) or subjects.is_service(text))
    )


def _of_titles(names: set[str], known: set[str]) -> dict[str, str]:
    texts: dict[str, str] = {}
    for name in names:
        code, title = labels.drg_code(name), labels.drg_title(name)
        if _may_be_a_name(title) and folded(title) not in known:
            # A singled-out procedure may have taken the title alone.
            texts |= {name: code, title: code}
    return texts


def _of_services(services: dict[tuple[str, str], int]) -> dict[str, str]:
    taken = {code for code, _name in services}
    texts: dict[str, str] = {}
    numbers = (number for number in count(1) if f"SERVICE_{number}" not in taken)
    for (code, name), most in sorted(services.items()):
        imported = code == service_named(name).code and "_" in code
        if imported and most <= _MOST_DISCHARGES and _may_be_a_name(name):
            number = next(numbers)
            texts |= {name: _("Service %(number)s") % {"number": number}, code: f"SERVICE_{number}"}
    return texts


def _go_through(findings: Findings, *, clear: bool) -> None:
    hospital = findings.hospital
    editable: list[tuple[str, Any, list[str]]] = [
        ("lines of past activity", hospital.past_activity.all(), ["code", "name"]),
        ("services", hospital.services.all(), ["code", "name"]),
        ("procedures", hospital.procedures.all(), ["name"]),
        ("remembered layouts", RememberedLayout.objects.filter(hospital=hospital), ["answers"]),
        ("drafts", _proposals(hospital).select_for_update(of=["self"]), ["scenario", "result"]),
    ]
    for kind, rows, names in editable:
        for row in rows.iterator(20):
            cleared = {name: _cleared(getattr(row, name), findings.texts) for name in names}
            if all(getattr(row, name) == value for name, value in cleared.items()):
                continue
            if isinstance(row, Proposal) and not row.is_draft:
                findings.frozen.append(row)
                continue
            findings.editable[kind] += 1
            if clear:
                # A new version stops an open workbench from saving the names back.
                version = {"version": F("version") + 1} if isinstance(row, Proposal) else {}
                type(row).objects.filter(pk=row.pk).update(**cleared, **version)


def _cleared(value: Any, texts: dict[str, str]) -> Any:
    if isinstance(value, dict):
        return {_cleared(key, texts): _cleared(item, texts) for key, item in value.items()}
    if isinstance(value, list):
        return [_cleared(item, texts) for item in value]
    if not isinstance(value, str):
        return value
    # A service's code is also part of its lines' codes, and of the keys that name them.
    return texts.get(value) or re.sub(r"\w+_\w+", lambda code: texts.get(code[0], code[0]), value)
