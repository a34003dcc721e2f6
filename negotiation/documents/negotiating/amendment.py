"""An amendment as a signable document, and the consolidated text of an amended contract."""

from decimal import Decimal
from typing import Any

from django.utils import timezone
from django.utils.html import escape, format_html
from django.utils.safestring import mark_safe
from django.utils.translation import gettext as _

from negotiation.documents.negotiating.annexes import describe_waiver
from negotiation.documents.negotiating.changes import change_tables, difference
from negotiation.documents.negotiating.contract import ContractDocument, ordinal
from negotiation.documents.negotiating.funding import funding_notes, funding_table
from negotiation.documents.negotiating.line_changes import particular_sentences
from negotiation.documents.negotiating.rules import objectives_table, paragraphs_only_in
from negotiation.documents.signing import codes
from negotiation.documents.signing.document import SIGNATURE_BOXES
from negotiation.documents.signing.slots import slots_for
from negotiation.documents.signing.terms import Terms
from negotiation.documents.tables import written_day
from negotiation.formatting import money, number
from negotiation.wording.follow_up import month_name
from negotiation.wording.goals import describe_lock, names_in
from optimizer.settlement.payments import first_month_to_change, payments_on_account


class AmendmentDocument(ContractDocument):
    template = "negotiating/documents/amendment.html"

    def title(self) -> str:
        numbers = {"number": self.terms["amendment"], "year": self.terms["year"]}
        return _("Amendment %(number)s to the %(year)s programme contract") % numbers

    def summary(self) -> str:
        total = self.terms["changes"]["total"]
        amounts = {"total": money(total["after"]), "difference": money(difference(total), signed=True)}
        return _("The total becomes %(total)s (%(difference)s)") % amounts

    def content(self, terms: Terms) -> dict[str, Any]:
        total, locks = terms["changes"]["total"], {lock["priority"]: lock for lock in terms["locks"]}
        rules, names = terms.get("settlement_rules", {}), names_in(terms["scenario"], "lines")
        former: Any = terms.get("former_rules", rules)
        return {
            "total": money(total["after"]),
            "total_before": money(total["before"]),
            "difference": money(difference(total), signed=True),
            "month": month_name(terms["effective_month"]),
            "earlier": list(map(cited, terms["earlier"])),
            "tables": change_tables(terms["changes"]),
            "particulars": particular_sentences(terms["changes"].get("particulars", [])),
            "former_rules": paragraphs_only_in(former, rules, names),
            "clauses": [
                {"ordinal": ordinal(each["number"]), "paragraphs": each.get("text", "").split("\n\n")} | each
                for each in terms["reworded"]
            ],
            "objectives": objectives_table(rules),
            "funding": funding_table(terms),
            "funding_notes": funding_notes(terms),
            "waivers": [
                f"{describe_lock(locks[each['priority']], terms['scenario'])}. {describe_waiver(each)}"
                for each in terms["waivers"]
            ],
            "payment_rows": zip(
                _payment_names(),
                (number(each, 2) for each in self._payments()),
                slots_for(self.late())["payments"],
                strict=True,
            ),
        }

    def late(self) -> dict[str, Any]:
        """The payments depend on the month of the last signature. Until then they are as if it came today."""
        moments = [signature.created_at for signature in self.signatures]
        is_signed = len(moments) == len(SIGNATURE_BOXES)
        signed_on = timezone.localdate(max(moments) if is_signed else None, timezone.get_default_timezone())
        first_month = first_month_to_change(self.terms["year"], self.terms["effective_month"], signed_on)
        after = self._payments((Decimal(self.terms["changes"]["total"]["after"]), first_month))
        return super().late() | {
            "payments": [
                {"after": number(new, 2), "difference": number(new - old, 2, signed=True)}
                for old, new in zip(self._payments(), after, strict=True)
            ],
            "supposing": ""
            if is_signed
            else _("The table supposes that the last signature is given this month."),
        }

    def _payments(self, *later: tuple[Decimal, int]) -> list[Decimal]:
        """The twelve, what they leave to the settlement, and the total."""
        totals = [*((Decimal(each["total"]), each["first_month"]) for each in self.terms["earlier"]), *later]
        payments, total = payments_on_account(totals), totals[-1][0]
        return [*payments, total - sum(payments), total]


class ConsolidatedText(ContractDocument):
    """The whole contract as its last amendment left it. It binds nobody, so it bears no signatures."""

    template = "negotiating/documents/consolidated.html"

    def title(self) -> str:
        return _("Programme contract %(year)s: consolidated text") % {"year": self.terms["year"]}

    def content(self, terms: Terms) -> dict[str, Any]:
        return super().content(terms) | {"earlier": list(map(cited, terms["earlier"]))}

    def late(self) -> dict[str, Any]:
        return super().late() | {"is_informative": "yes"}


def cited(document: dict[str, Any]) -> str:
    facts = {
        "number": document["amendment"],
        "date": written_day(document["date"]),
        # On one line, so that it can be copied.
        "code": format_html('<span class="unbroken">{}</span>', codes.grouped(document["code"])),
    }
    sentence = (
        _("Amendment %(number)s, signed on %(date)s, with verification code %(code)s.")
        if document["amendment"]
        else _("The programme contract, signed on %(date)s, with verification code %(code)s.")
    )
    return mark_safe(escape(sentence) % facts)


def _payment_names() -> list[str]:
    months = [month_name(month).capitalize() for month in range(1, 13)]
    return [*months, _("Left to the settlement"), _("Total of the programme contract")]
