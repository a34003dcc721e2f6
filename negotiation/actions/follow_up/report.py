"""The committee's report as a PDF, for the pages and the API."""

from negotiation.access.follow_up.settlements import basis_of, expected_settlement
from negotiation.documents.follow_up.report import report_pdf
from negotiation.files import File
from negotiation.follow_up.outlook import Outlook
from negotiation.models import Negotiation, User


def printed_report(*, actor: User, negotiation: Negotiation, outlook: Outlook) -> File:
    basis = basis_of(actor, negotiation, outlook.tally)
    expected = expected_settlement(actor, negotiation, basis, outlook)
    return report_pdf(negotiation, outlook, basis.in_force.amendment, expected)
