"""A proposal's workbook, which in an amendment needs the contract that it amends."""

from negotiation import access
from negotiation.actions import heavy_work
from negotiation.documents.negotiating.changes import changes_between
from negotiation.files import File
from negotiation.models import Proposal, User
from negotiation.sheets.negotiating import workbook_file


def proposal_workbook(*, actor: User, proposal: Proposal) -> File:
    amended = access.amended_by(actor, proposal.round) if proposal.is_solved else None
    with heavy_work.place_for(actor):
        return workbook_file(proposal, changes_between(amended, proposal) if amended else None)
