"""The documents that bind nobody: a proposal's preview, and the consolidated text."""

from django.utils.translation import gettext as _

from negotiation import access
from negotiation.actions.signing.downloads import PDF, file_stem, rendering
from negotiation.documents.negotiating.amendment import ConsolidatedText
from negotiation.documents.negotiating.amendment_terms import consolidated_terms, signed_before
from negotiation.documents.negotiating.terms import preview_terms
from negotiation.documents.pdf import render
from negotiation.documents.signing.document import document_of
from negotiation.errors import Conflict, NotFound
from negotiation.files import File
from negotiation.models import Negotiation, Proposal, User


def preview(*, actor: User, proposal: Proposal) -> File:
    """The document that this proposal would become, marked as a draft."""
    if not proposal.is_solved:
        raise Conflict(
            "infeasible", _("This proposal has no feasible plan, so there is no contract to preview.")
        )
    with rendering(actor):
        terms = preview_terms(proposal)
        pdf = render(document_of(terms)).pdf
    stem = file_stem(proposal.negotiation, terms.get("kind", ""), proposal.round.number)
    return File(f"{stem}-borrador.pdf", PDF, pdf)


def consolidated_text(*, actor: User, negotiation: Negotiation) -> File:
    in_force = access.contracts_in_force(actor, [negotiation], whole=False).get(negotiation.pk)
    if in_force is None:
        raise NotFound()
    with rendering(actor):
        terms = consolidated_terms(signed_before(negotiation.pk, in_force.amendment + 1))
        pdf = render(ConsolidatedText(terms)).pdf
    return File(f"{file_stem(negotiation, '', 0)}-texto-consolidado.pdf", PDF, pdf)
