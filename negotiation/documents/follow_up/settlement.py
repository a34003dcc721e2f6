"""The settlement as a signable document."""

from typing import Any

from django.utils.translation import gettext as _

from negotiation.documents.follow_up.settlement_tables import parts, steps_table
from negotiation.documents.negotiating.amendment import cited
from negotiation.documents.signing.document import Document
from negotiation.documents.signing.terms import Terms
from negotiation.documents.tables import written_day
from negotiation.wording.settlement import verdict

# Of the void proposals, the latest so many are quoted.
MOST_REPLACED = 3


class SettlementDocument(Document):
    template = "follow_up/settlement/document.html"

    def title(self) -> str:
        return _("Settlement of the programme contract %(year)s") % {"year": self.terms["year"]}

    def summary(self) -> str:
        return verdict(self.terms["result"]["balance"])

    def content(self, terms: Terms) -> dict[str, Any]:
        return {
            "verdict": self.summary(),
            "earlier": list(map(cited, terms["follows"])),
            "replaced": [
                {"date": written_day(each["date"]), "verdict": verdict(each["balance"])}
                for each in terms["earlier"][-MOST_REPLACED:]
            ],
            "more_replaced": max(len(terms["earlier"]) - MOST_REPLACED, 0),
            "steps": steps_table(terms["result"]),
            "parts": parts(terms),
        }
