from django.utils.translation import gettext as _

from negotiation.actions.signing.downloads import PDF, file_stem, render_for
from negotiation.documents.negotiating.terms import preview_terms
from negotiation.documents.signing.document import document_of
from negotiation.errors import Conflict
from negotiation.files import File
from negotiation.models import Proposal, User


def preview(*, actor: User, proposal: Proposal) -> File:
    """The document that this proposal would become, marked as a draft."""
    if not proposal.is_solved:
        raise Conflict(
            "infeasible", _("This proposal has no feasible plan, so there is no contract to preview.")
        )
    terms = preview_terms(proposal)
    stem = file_stem(proposal.negotiation, terms.get("kind", ""), proposal.round.number)
    return File(f"{stem}-borrador.pdf", PDF, render_for(actor, document_of(terms)))
