"""What can be downloaded. A file holds only what an offer discloses, so either side may have it."""

import json
from collections.abc import Sequence
from typing import Any

from django.utils.text import slugify
from django.utils.translation import gettext as _

from negotiation.defaults import NEW_DRAFT
from negotiation.files import File
from negotiation.models import Proposal, Round
from negotiation.sheets.negotiating.contract import add_contract
from negotiation.sheets.negotiating.difference import add_difference
from negotiation.sheets.negotiating.inputs import add_inputs, add_instructions
from negotiation.sheets.negotiating.results import add_services, add_summary
from negotiation.sheets.writer import XLSX_TYPE, Book
from optimizer import Scenario


def scenario_file(proposal: Proposal) -> File:
    # PostgreSQL gives a document's keys back in an order of its own.
    scenario = Scenario.from_dict(proposal.scenario).to_dict()
    text = json.dumps(scenario, ensure_ascii=False, indent=2) + "\n"
    return File(f"{_stem(proposal)}.json", "application/json", text.encode())


def workbook_file(proposal: Proposal, changes: dict[str, Any] | None = None) -> File:
    """`changes` are those from the contract that the proposal amends."""
    outdated = _("This proposal is outdated: the negotiation's locks, prices or clauses have changed since.")
    data = write_workbook(
        proposal.scenario,
        proposal.result,
        title=proposal.title,
        subtitle=str(proposal.negotiation),
        warnings=[outdated] if proposal.is_outdated else [],
        amendment=(proposal.round, changes) if changes else None,
    )
    return File(f"{_stem(proposal)}.xlsx", XLSX_TYPE, data)


def template_file() -> File:
    title = _("Scenario template")
    book = Book(title)
    add_instructions(book)
    add_inputs(book, NEW_DRAFT | {"passes": 1})
    return File(f"{slugify(title)}.xlsx", XLSX_TYPE, book.close())


def write_workbook(
    scenario: dict[str, Any],
    result: dict[str, Any],
    *,
    title: str,
    subtitle: str = "",
    warnings: Sequence[str] = (),
    amendment: tuple[Round, dict[str, Any]] | None = None,
) -> bytes:
    book = Book(title)
    if amendment:
        add_difference(book, title, *amendment)
    add_summary(book, scenario, result, title, subtitle, warnings)
    if result["status"] == "solved":
        add_services(book, scenario, result)
        add_contract(book, result["contract"])
    add_instructions(book)
    add_inputs(book, scenario)
    return book.close()


def _stem(proposal: Proposal) -> str:
    negotiation = proposal.negotiation
    return slugify(f"{negotiation.hospital.code} {negotiation.year} {proposal.title}")[:100]
