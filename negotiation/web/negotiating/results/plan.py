from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any
from urllib.parse import urlencode
from uuid import UUID

from django.urls import reverse

from negotiation.models import Proposal
from negotiation.wording.plans import line_reasons

Row = dict[str, Any]


def name_of(row: Row) -> str:
    return row.get("name") or row["code"]


def version_of(proposal: Proposal) -> int:
    """Ties an analysis to the result on screen. How often an offer was edited stays within its side."""
    return proposal.version if proposal.is_draft else 0


@dataclass(frozen=True)
class Plan:
    """A scenario with its result: a proposal's own, or one that is only being tried."""

    scenario: Row
    result: Row
    inherited_locks: Sequence[Row] = ()
    # Empty where there is no stored proposal to comment on, or to load more of.
    comments_url: str = ""
    proposal_id: UUID | None = None
    is_draft: bool = False

    @classmethod
    def of(cls, proposal: Proposal) -> "Plan":
        return cls(
            proposal.scenario,
            proposal.result,
            proposal.inherited_locks,
            comments_url="" if proposal.is_draft else reverse("proposal", args=[proposal.pk]),
            proposal_id=proposal.pk,
            is_draft=proposal.is_draft,
        )

    @property
    def is_solved(self) -> bool:
        return self.result["status"] == "solved"

    @property
    def sheet(self) -> dict[str, list[Row]]:
        return self.result["sheet"]

    @property
    def total(self) -> Decimal:
        return Decimal(self.result["contract"]["total"])

    @property
    def budget(self) -> Decimal:
        return Decimal(self.scenario["goals"]["budget"])

    @cached_property
    def aimed_lines(self) -> list[Row]:
        """The lines that have a target to deviate from."""
        return [line for line in self.sheet["lines"] if line["target"]]

    @cached_property
    def reasons(self) -> dict[str, str]:
        return line_reasons(self.scenario, self.result)

    @property
    def lacks_a_ceiling(self) -> bool:
        """It costs more than a budget that nobody has locked."""
        is_locked = any(lock["goal"] == "budget" for lock in self.scenario["locks"])
        return self.is_solved and self.total > self.budget and not is_locked

    def is_administrations(self, lock: Row) -> bool:
        return lock["priority"] <= len(self.inherited_locks)

    def comment_url(self, subject: str, code: str) -> str:
        return (
            self.comments_url and f"{self.comments_url}?{urlencode({'about': f'{subject}:{code}'})}#comment"
        )

    def label(self, line: Row) -> str:
        """A line that has no name is known by its service and its code."""
        return line["name"] or f"{self._service_names[line['service']]} · {line['code']}"

    @cached_property
    def _service_names(self) -> dict[str, str]:
        return {service["code"]: name_of(service) for service in self.scenario["services"]}
