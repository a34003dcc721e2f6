"""The contract as a signable document."""

import re
from typing import Any

from django.utils.translation import gettext as _
from num2words import num2words

from negotiation import formatting
from negotiation.documents.negotiating.annexes import annexes
from negotiation.documents.negotiating.funding import funding_notes, funding_table
from negotiation.documents.negotiating.rules import objectives_table
from negotiation.documents.signing.document import Document
from negotiation.documents.signing.terms import Terms
from negotiation.documents.tables import written_day


class ContractDocument(Document):
    template = "negotiating/documents/contract.html"

    @property
    def is_draft(self) -> bool:
        return self.terms["offer"] is None

    def title(self) -> str:
        return _("Programme contract %(year)s") % {"year": self.terms["year"]}

    def summary(self) -> str:
        total = formatting.money(self.terms["result"]["contract"]["total"])
        return _("Offer %(number)s, agreed for %(total)s") % {"number": self.terms["offer"], "total": total}

    def content(self, terms: Terms) -> dict[str, Any]:
        return {
            "start": written_day(terms["term"]["start"]),
            "end": written_day(terms["term"]["end"]),
            "total": formatting.money(terms["result"]["contract"]["total"]),
            "clauses": [
                {"ordinal": ordinal(number), "title": each["title"], "paragraphs": each["text"].split("\n\n")}
                for number, each in enumerate(terms["clauses"], 1)
            ],
            "funding": funding_table(terms),
            "funding_notes": funding_notes(terms),
            "objectives": objectives_table(terms.get("settlement_rules", {})),
            "annexes": annexes(terms),
        }


def ordinal(number: int) -> str:
    if formatting.language() == "en":
        return str(number)
    feminine = re.sub(r"o\b", "a", num2words(number, lang="es", to="ordinal"))
    return feminine.capitalize()
